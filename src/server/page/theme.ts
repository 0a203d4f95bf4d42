import { byId } from './dom.js';

const STORAGE_KEY = 'edgestream-theme';

/** The theme is the system's until the button picks the other one. */
export function setUpTheme(): void {
  const root = document.documentElement;
  const saved = localStorage.getItem(STORAGE_KEY);
  if (saved) root.dataset.theme = saved;

  byId('theme').addEventListener('click', () => {
    if (root.dataset.theme === systemTheme() || !root.dataset.theme) {
      root.dataset.theme = systemTheme() === 'dark' ? 'light' : 'dark';
      localStorage.setItem(STORAGE_KEY, root.dataset.theme);
    } else {
      delete root.dataset.theme;
      localStorage.removeItem(STORAGE_KEY);
    }
  });
}

const systemTheme = (): string =>
  matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
