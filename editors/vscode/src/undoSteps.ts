// Tells the states of a document at which an undo should not stop.
//
// VS Code ends an undo step after a paste, and after each of our edits. So an undo may stop between
// an edit and its repair, or in the middle of a word, and is then repeated.

export class UndoSteps {
  private readonly passing = new Set<number>();
  private readonly resting = new Set<number>();
  private isInWord = false;

  /** `before` is the state in which the user made a change, if none of ours was under way. */
  changed(before: number | undefined, unrepaired: number | undefined, isLetter: boolean): void {
    if (before !== undefined) (this.isInWord && isLetter ? this.passing : this.resting).add(before);
    if (unrepaired !== undefined) this.passing.add(unrepaired);
    this.isInWord = isLetter && (this.isInWord || unrepaired !== undefined);
  }

  endWord(): void {
    this.isInWord = false;
  }

  rest(state: number): void {
    this.resting.add(state);
  }

  isPassing(state: number): boolean {
    return this.passing.has(state) && !this.resting.has(state);
  }
}
