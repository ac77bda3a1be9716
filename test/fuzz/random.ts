/** Numbers that depend on the seed alone. */
export class Random {
  #state;

  constructor(seed) {
    this.#state = Bun.hash.crc32(String(seed)) || 1;
  }

  /** From 0 up to 1, by a 32-bit xorshift. */
  next() {
    this.#state ^= this.#state << 13;
    this.#state ^= this.#state >>> 17;
    this.#state ^= this.#state << 5;
    return (this.#state >>> 0) / 2 ** 32;
  }

  /** Both ends included. */
  between(min, max) {
    return min + Math.floor(this.next() * (max - min + 1));
  }

  chance(probability) {
    return this.next() < probability;
  }

  pick(list) {
    return list[this.between(0, list.length - 1)];
  }

  /** Favours the end of the list. */
  pickRecent(list) {
    return list[list.length - 1 - Math.floor(this.next() ** 3 * list.length)];
  }
}
