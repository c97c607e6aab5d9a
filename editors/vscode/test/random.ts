// Seeded choices, so that a failure can be had again.

export class Random {
  constructor(private state: number) {}

  /** A whole number from 0 up to, but without, `count`. */
  below(count: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    const mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    return ((Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 8) % count) | 0;
  }

  of<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)] as T;
  }
}
