// Journeys as a rider thinks of them.

const CRITERIA = { transfers: "transfers", time: "seconds", price: "price" };

/** Sorted as the planner ranks them: by the named criteria, then transfers, time and price. */
export function ranked(journeys, order) {
  const keys = [...order.split(","), ...Object.keys(CRITERIA)].map((name) => CRITERIA[name.trim()]);
  const cost = (journey, key) => journey[key] ?? Number.MAX_VALUE;
  return journeys.toSorted(
    (a, b) => keys.map((key) => cost(a, key) - cost(b, key)).find((gap) => gap) ?? 0,
  );
}

/** The orders under which a journey is the best, less those on which all are equal. */
export const winsOf = (journey, journeys) =>
  journey.best_for.filter((order) =>
    journeys.some((other) => other[CRITERIA[order]] !== journey[CRITERIA[order]]),
  );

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
 * {kind: "gap", from, to, stops, walk, wait, departure, arrival}; a change at one stop has one stop.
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
      steps.push({ kind: "gap", from, departure, stops: [from], walk: 0, wait: 0 });
    }
    const gap = Object.assign(steps.at(-1), { to: leg.to, arrival: leg.arrival });
    gap[leg.kind] += leg.seconds;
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
      moves.push({ ...before, to: step.to, stops: [...before.stops, ...onward] });
    } else if (step.kind === "ride" || step.from !== step.to) {
      moves.push(step);
    }
  }
  return moves;
}
