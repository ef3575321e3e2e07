/**
 * An immutable linked list. Appending shares all that came before, so keeping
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

/**
 * The array that a map has under this key. It is added if there is none yet.
 */
export function listIn<K, V>(
  map: { get(key: K): V[] | undefined; set(key: K, list: V[]): unknown },
  key: K,
): V[] {
  let list = map.get(key);
  if (list === undefined) map.set(key, list = []);
  return list;
}
