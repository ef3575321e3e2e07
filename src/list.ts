/**
 * A list that never changes. Appending shares all that came before, so keeping
 * an earlier state costs nothing. The empty list is `undefined`.
 */
export type List<T> =
  | { readonly last: T; readonly before: List<T> }
  | undefined;

export function append<T>(before: List<T>, last: T): List<T> {
  return { last, before };
}

/** The items, oldest first, leaving out those of the earlier state `since`. */
export function itemsOf<T>(list: List<T>, since?: List<T>): T[] {
  const items: T[] = [];
  for (let rest = list; rest && rest !== since; rest = rest.before) {
    items.push(rest.last);
  }
  return items.reverse();
}
