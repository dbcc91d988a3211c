// The language and the colour scheme: the browser's, until the rider chooses.

function remembered(key, value) {
  try {
    if (value) localStorage.setItem(`planner.${key}`, value);
    return localStorage.getItem(`planner.${key}`);
  } catch {
    return null; // Storage can be switched off.
  }
}

const root = document.documentElement;
export const systemDark = matchMedia("(prefers-color-scheme: dark)");

export const isDark = () => (root.dataset.theme ? root.dataset.theme === "dark" : systemDark.matches);
export const isChinese = () => root.lang.startsWith("zh");
/** What the server is asked to speak. Alerts may come in languages that the page lacks. */
export const language = () =>
  chosenLanguage() || isChinese() || navigator.language.startsWith("zh") ? root.lang : navigator.language;

export function toggleTheme() {
  root.dataset.theme = isDark() ? "light" : "dark";
  remembered("theme", root.dataset.theme);
}

export function toggleLanguage() {
  root.lang = isChinese() ? "en" : "zh-CN";
  remembered("language", root.lang);
}

const linked = new URLSearchParams(location.search).get("lang");
const chosenLanguage = () => linked ?? remembered("language");
root.lang = (chosenLanguage() ?? navigator.language).startsWith("zh") ? "zh-CN" : "en";
if (remembered("theme")) root.dataset.theme = remembered("theme");
