interface Entry<K, V> {
  readonly key: K;
  readonly value: V;
  readonly older: Entry<K, V> | undefined;
}

const LIST_LIMIT = 16;

/**
 * A map that starts as a linked list. Most calls hold a handful of entries, and
 * filling a real `Map` with those would be their largest single cost.
 */
export class SmallMap<K, V> {
  #newest: Entry<K, V> | undefined;
  #listed = 0;
  #overflow: Map<K, V> | undefined;

  get(key: K): V | undefined {
    const value = this.#overflow?.get(key);
    if (value !== undefined) return value;
    let entry = this.#newest;
    while (entry && entry.key !== key) entry = entry.older;
    return entry?.value;
  }

  set(key: K, value: V): void {
    if (this.#listed++ < LIST_LIMIT) {
      this.#newest = { key, value, older: this.#newest };
    } else (this.#overflow ??= new Map()).set(key, value);
  }
}
