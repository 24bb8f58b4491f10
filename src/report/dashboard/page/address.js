// The address holds the view and the filters, as in `#issues?project=Tower`, so that Back and bookmarks work.

/** @typedef {Record<string, ?(string | string[])>} Changes Null removes a parameter. */

/** Parameters that belong to one view. All others are filters, and go along to the next. */
const OWN_PARAMETERS = ["id", "of", "level", "class", "search"];

/** @returns {{view: string, parameters: URLSearchParams}} */
export function address() {
  const [view, ...query] = location.hash.slice(1).split("?");
  return { view: view || "overview", parameters: new URLSearchParams(query.join("?")) };
}

/** @type {(name: string) => ?string} */
export const parameter = (name) => address().parameters.get(name);

/**
 * @param {?string} view Null stays on the present one, with its own parameters.
 * @param {Changes} changes
 * @returns {string}
 */
export function addressOf(view, changes = {}) {
  const { view: present, parameters } = address();
  for (const name of view ? OWN_PARAMETERS : []) parameters.delete(name);
  for (const [name, values] of Object.entries(changes)) {
    parameters.delete(name);
    for (const value of [values ?? []].flat()) parameters.append(name, value);
  }
  const query = parameters.toString();
  return `#${view ?? present}${query && `?${query}`}`;
}
