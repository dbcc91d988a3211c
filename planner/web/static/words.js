// The page's words, durations, prices and clock times, in the rider's language.

import en from "./en.js";
import { isTimed } from "./network.js";
import { isChinese } from "./settings.js";
import zh from "./zh.js";

export function t(key, ...values) {
  const entry = (isChinese() ? zh : en)[key];
  return typeof entry === "function" ? entry(...values) : entry;
}

/** Fill in the words that index.html asks for. */
export function translatePage() {
  const each = (name, set) => {
    for (const element of document.querySelectorAll(`[data-${name}]`)) {
      set(element, t(element.dataset[name]));
    }
  };
  each("text", (element, text) => (element.textContent = text));
  each("hint", (element, text) => (element.placeholder = text));
  each("label", (element, text) => {
    element.setAttribute("aria-label", text);
    if (element.tagName === "BUTTON") element.title = text;
  });
}

/** A line list keeps half minutes, since two journeys may differ by no more. */
export function duration(seconds) {
  if (seconds > 0 && seconds < 60) return isTimed() ? duration(60) : t("seconds", seconds);
  const minutes = seconds % 30 || isTimed() ? Math.round(seconds / 60) : seconds / 60;
  return t("hoursAndMinutes", Math.floor(minutes / 60), minutes % 60);
}

export const distance = (metres) =>
  metres < 995 ? t("metres", Math.max(10, Math.round(metres / 10) * 10)) : t("km", (metres / 1000).toFixed(1));

export const dayName = (day) =>
  new Date(day).toLocaleDateString(document.documentElement.lang, {
    weekday: "long",
    day: "numeric",
    month: "long",
    timeZone: "UTC",
  });

export function money(amount, currency) {
  if (amount === null) return t("priceUnknown");
  if (!currency) return t("free");
  if (!/^[A-Z]{3}$/.test(currency)) return `${amount} ${currency}`;
  return amount.toLocaleString(document.documentElement.lang, {
    style: "currency",
    currency,
    currencyDisplay: "narrowSymbol",
    trailingZeroDisplay: "stripIfInteger",
  });
}

/** "08:15", or "00:15+1" on the day after `day`. Cut from the text, to keep the stop's zone. */
export function clock(moment, day) {
  const days = (Date.parse(moment.slice(0, 10)) - Date.parse(day)) / 86_400_000;
  return moment.slice(11, 16) + (days ? `${days > 0 ? "+" : "−"}${Math.abs(days)}` : "");
}
