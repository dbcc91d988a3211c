// Calls to the server. Paths are relative, so the page works behind a proxy's prefix.

/** The server's refusal. `status` is 0 when it could not be reached. */
export class Problem extends Error {
  constructor(status, { error = "", parameter = null, suggestions = [] }) {
    super(error);
    Object.assign(this, { status, parameter, suggestions });
  }
}

/** A list is a parameter that is repeated. */
export function encode(parameters) {
  const pairs = ([name, value]) => [value].flat().map((each) => [name, each]);
  return new URLSearchParams(Object.entries(parameters).flatMap(pairs)).toString();
}

/** Resolves to the answer, and the digest of the network that gave it. */
export async function get(path, parameters = {}) {
  let response, answer;
  try {
    response = await fetch(`api/${path}?${encode(parameters)}`);
    answer = await response.json();
  } catch {
    throw new Problem(0, {});
  }
  if (!response.ok) throw new Problem(response.status, answer);
  return { answer, digest: response.headers.get("X-Planner-Network") };
}

/**
 * Counts requests of one kind. Each call starts a turn, and returns a function that says whether it
 * is still the latest, so that a slow answer never replaces a newer one.
 */
export function turns() {
  let latest = 0;
  return () => {
    const mine = ++latest;
    return () => mine === latest;
  };
}
