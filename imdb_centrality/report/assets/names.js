// Matching what is typed against names, as `search` does: in any case and order, with or without
// accents, by parts, and within a small edit distance. The page has this before explorer.js.

// These letters have no accent to strip, yet people type them without one. See sql/name_key.sql.
const SPELLED = { ø: "o", ł: "l", đ: "d", ð: "d", ħ: "h", ı: "i", ς: "σ", ß: "ss", æ: "ae", œ: "oe", þ: "th" };

function wordsOf(text) {
  const bare = text.toLowerCase().normalize("NFKD").replace(/[\p{M}'’]/gu, "");
  return bare.replace(/./gu, (letter) => SPELLED[letter] ?? letter).match(/[\p{L}\p{N}]+/gu) ?? [];
}

// The Damerau-Levenshtein distance (optimal string alignment): a swap of neighbours is one edit.
function editDistance(a, b) {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [above, row] = [rows[i - 1], [i]];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + (a[i - 1] !== b[j - 1]));
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (isSwap) row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}

// Each person has `words`, `ranks` and `best`. Guesses are made only if nobody has all the words.
function matching(people, text) {
  const typed = wordsOf(text.slice(0, 200));
  const sorted = (words) => [...words].sort().join(" ");
  const byParts = ({ words }) => {
    if (sorted(words) === sorted(typed)) return 0;
    return typed.every((part) => words.some((word) => word.includes(part))) ? 1 : Infinity;
  };
  const byEditDistance = ({ words }) => {
    const each = typed.map((part) => Math.min(...words.map((word) => editDistance(part, word))));
    const count = Math.min(each.reduce((a, b) => a + b), editDistance(typed.join(""), words.join("")));
    return count <= Math.min(Math.floor(typed.join("").length / 4), 3) ? count : Infinity;
  };
  const bestRank = ({ ranks, best }) => (best ? ranks[best.at] : Number.MAX_SAFE_INTEGER);
  const by = (distance) =>
    people
      .map((person) => [distance(person), person])
      .filter(([far]) => far < Infinity)
      .sort(([a, first], [b, second]) => a - b || bestRank(first) - bestRank(second))
      .map(([, person]) => person);
  if (!typed.length) return { found: [], areGuesses: false };
  const found = by(byParts);
  return found.length ? { found, areGuesses: false } : { found: by(byEditDistance), areGuesses: true };
}
