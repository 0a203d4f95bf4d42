/** Puts `part-2` ahead of `part-10`, in every locale. */
export const sortKeyOf = (name: string): string =>
  `${name.replace(/\d+/g, (digits) => digits.padStart(24, '0'))}\0${name}`;
