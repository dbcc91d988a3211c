// Journeys as a rider thinks of them.

const CRITERIA = { transfers: "transfers", time: "seconds", price: "price" };
/** The minutes that a transfer counts for in the balanced order, unless the rider says otherwise. */
export const PENALTY = 5;

/** Sorted as the planner ranks them: by the named criteria, then transfers, time and price. */
export function ranked(journeys, order, penalty = PENALTY) {
  const names = [...order.split(","), ...Object.keys(CRITERIA)].map((name) => name.trim());
  const cost = (journey, name) =>
    name === "balanced"
      ? journey.seconds + 60 * penalty * journey.transfers
      : (journey[CRITERIA[name]] ?? Number.MAX_VALUE);
  return journeys.toSorted(
    (a, b) => names.map((name) => cost(a, name) - cost(b, name)).find((gap) => gap) ?? 0,
  );
}

/** The criteria on which a journey is the best, less those on which all are equal. */
export const winsOf = (journey, journeys) =>
  journey.best_for.filter((order) =>
    journeys.some((other) => other[CRITERIA[order]] !== journey[CRITERIA[order]]),
  );

/** It takes half as long again as the best, and at least half an hour more. */
export const isFarWorse = (journey, best) =>
  journey.seconds - best.seconds >= Math.max(1800, secondsOf(travelled(best)) / 2);

/** With legs of whole minutes, which add up and agree with the clock times. */
export function inWholeMinutes(journey) {
  let now = journey.departure ? Number(journey.legs[0]?.departure.slice(17, 19)) : 30;
  const legs = journey.legs.map((leg) => {
    const before = Math.floor(now / 60);
    now += leg.seconds;
    return { ...leg, seconds: 60 * (Math.floor(now / 60) - before) };
  });
  return { ...journey, legs };
}

/** The legs between setting out and arriving: without the wait that fills up to the asked moment. */
export function travelled({ legs, departure, arrival }) {
  if (!departure) return legs;
  const outside = (leg) =>
    Date.parse(leg.arrival) <= Date.parse(departure) ||
    Date.parse(leg.departure) >= Date.parse(arrival);
  return legs.filter((leg) => leg.kind !== "wait" || !outside(leg));
}

export const secondsOf = (legs) => legs.reduce((sum, leg) => sum + leg.seconds, 0);

/**
 * Rides, and the gaps around them. A gap is the walks and waits from one ride to the next, as
 * {kind: "gap", from, to, stops, path, legs, walk, wait, departure, arrival}; a change at one stop
 * has one stop.
 */
export function stepsOf(journey) {
  const steps = [];
  for (const leg of travelled(journey)) {
    if (leg.kind === "ride") {
      steps.push(leg);
      continue;
    }
    if (steps.at(-1)?.kind !== "gap") {
      const { from, departure } = leg;
      steps.push({ kind: "gap", from, departure, stops: [from], path: [], legs: [], walk: 0, wait: 0 });
    }
    const gap = Object.assign(steps.at(-1), { to: leg.to, arrival: leg.arrival });
    gap[leg.kind] += leg.seconds;
    gap.legs.push(leg);
    gap.path.push(...(leg.path ?? []));
    if (leg.to !== gap.stops.at(-1)) gap.stops.push(leg.to);
  }
  return steps;
}

/** The steps that go somewhere. Staying seated on one line is one move. */
export function movesOf(journey) {
  const moves = [];
  for (const step of stepsOf(journey)) {
    if (step.stay_seated && step.line === moves.at(-1).line) {
      const before = moves.pop();
      const onward = step.stops.slice(step.stops[0] === before.to ? 1 : 0);
      const path = [before.path ?? [], step.path ?? []].flat();
      moves.push({ ...before, to: step.to, stops: [...before.stops, ...onward], path });
    } else if (step.kind === "ride" || step.from !== step.to) {
      moves.push(step);
    }
  }
  return moves;
}
