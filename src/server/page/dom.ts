// Text enters the page only as text nodes and attributes, so an id can never become markup.

export const byId = <T extends HTMLElement = HTMLElement>(id: string): T =>
  document.getElementById(id) as T;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export function showMessage(panel: HTMLElement, message: string): void {
  panel.replaceChildren(element('p', 'empty', message));
}

export function showFailure(panel: HTMLElement, message: string): void {
  panel.replaceChildren(element('p', 'empty failed', message));
}

/** A click on anything with `data-vertex` looks that vertex up. */
export function vertexButton(id: string): HTMLElement {
  const button = element('button', 'vertex', id);
  button.dataset.vertex = button.title = id;
  return button;
}

export function table(headings: string[], rows: (Node | string)[][]): HTMLElement {
  const row = (tag: 'th' | 'td', cells: (Node | string)[]): HTMLElement =>
    element('tr', '', ...cells.map((cell) => element(tag, '', cell)));
  const body = element('tbody', '', ...rows.map((cells) => row('td', cells)));
  return element('table', '', element('thead', '', row('th', headings)), body);
}
