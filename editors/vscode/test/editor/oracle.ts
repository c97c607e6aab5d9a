// Reads the random test's tables by the format's rule alone, with none of the extension's code.

export interface Word {
  text: string;
  /** Lines and columns count from 1, and `to` is the column after the word. */
  line: number;
  from: number;
  to: number;
}

export interface Entry extends Word {
  label: Word | undefined;
  /** Nothing unless it stands under exactly one. */
  header: Word | undefined;
}

export function read(text: string) {
  const lines = text.split("\n").map((line, index) =>
    Array.from(line.matchAll(/'[^']*'|\S+/g), ({ 0: word, index: at }) => ({
      text: word,
      line: index + 1,
      from: at + 1,
      to: at + 1 + word.length,
    })),
  );
  const end = lines.findIndex((words) => words[0]?.text === ";");
  const [headers = [], ...rows] = lines
    .slice(1, end < 0 ? undefined : end)
    .filter((words) => words.length);
  // A word above the row identifiers is a caption, and heads no column.
  const isBelow = ([word]: Word[], over: Word) =>
    word && over.from < word.to && word.from < over.to;
  if (rows.length && rows.every((row) => headers[0] && isBelow(row, headers[0]))) headers.shift();
  const above = (word: Word) => headers.filter(({ from, to }) => from < word.to && word.from < to);
  const entries = rows.flatMap((words): Entry[] => {
    const label = words[0] && !above(words[0]).length ? words[0] : undefined;
    return words.slice(label ? 1 : 0).map((word) => ({
      ...word,
      label,
      header: above(word).length === 1 ? above(word)[0] : undefined,
    }));
  });
  return { headers, rows, entries };
}

export const nameOf = ({ label, header, text }: Entry) =>
  `(${label?.text}, ${header?.text}) ${text}`;

/** The entries that no selection touches, nor their labels or headers, and that are not as they were. */
export function disturbed(
  before: string,
  after: string,
  isAimedAt: (word: Word) => boolean,
): Entry[] {
  const now = read(after).entries;
  const agrees = (old: Word | undefined, other: Word | undefined) =>
    !old || isAimedAt(old) || old.text === other?.text;
  const isKept = (old: Entry) =>
    now.some(
      (it) =>
        it.text === old.text &&
        it.header &&
        agrees(old.label, it.label) &&
        agrees(old.header, it.header),
    );
  return read(before).entries.filter((old) => !isAimedAt(old) && !isKept(old));
}
