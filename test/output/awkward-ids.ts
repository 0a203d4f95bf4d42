import fc from 'fast-check';

/** Ids that one format or another could take for something else. */
export const AWKWARD_IDS = [
  ...['7', '007', '-5', '1.0', '8237827382738273827382', 'source', 'target', 'null', 'true'],
  ...['a b', ' a', 'a ', 'a,b', 'a;b', 'a|b', 'a\tb', 'a\nb', 'a\r\nb', 'a\rb', '"', '"a"', "'"],
  ...['#a', '%a', '\\', 'a\\', '\\n', '\\u001b', '<a&b>', ']]>', '&amp;', '{"a":1}', "'); DROP"],
  ...['=1+1', "'=1+1", '+a', '-a', '@a', ' =a', '\x1b', '\x1b[2J', '\x9b2J', '\x7f', '\u202ea'],
  ...['é', 'e\u0301', '漢字', '😀', '\u00a0', '\ufeffa', '\u2028', '\uffff'],
];

const character = fc.constantFrom(...'ab07 ,;|\t\n\r"\'\\#%=-u<&\x01\x1bé😀');

export const awkwardId = fc.oneof(
  fc.constantFrom(...AWKWARD_IDS),
  fc.string({ unit: character, minLength: 1, maxLength: 5 }),
  fc.nat(9).map(String),
);
