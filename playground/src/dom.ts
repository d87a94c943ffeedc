/** Small helpers for making elements. A string always becomes a text node, never markup. */

export type Child = Node | string | null | false;

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  if (className) element.className = className;
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child) => child !== null && child !== false));
}

export function button(className: string, act: () => unknown, ...children: Child[]): HTMLButtonElement {
  const element = make("button", className, ...children);
  element.type = "button";
  onClick(element, act);
  return element;
}

export function onClick(element: HTMLElement, act: () => unknown): void {
  element.addEventListener("click", () => attempt(act));
}

/** Runs what the user asked for, and tells them if it fails. */
export function attempt(act: () => unknown): void {
  new Promise((resolve) => resolve(act())).catch((error: unknown) => {
    tell(error instanceof Error ? error.message : String(error));
  });
}

export function byId(id: string): HTMLElement;
export function byId<T extends HTMLElement>(id: string, type: new () => T): T;
export function byId(id: string, type: new () => HTMLElement = HTMLElement): HTMLElement {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no #${id}`);
  return element;
}

/** Text in which backticks enclose code. */
export function prose(text: string): Child[] {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? make("code", "", part) : part));
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

let toastTimer = 0;

export function tell(message: string): void {
  const toast = byId("toast");
  fill(toast, ...prose(message.charAt(0).toUpperCase() + message.slice(1)));
  clearTimeout(toastTimer);
  toastTimer = window.setTimeout(() => fill(toast), 5000);
}

export function download(name: string, text: string): void {
  const link = make("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** How many characters of output fit across a panel. */
export function columnsOf(panel: HTMLElement): number {
  const ruler = make("pre", "ruler", "0".repeat(100));
  panel.append(ruler);
  const character = ruler.getBoundingClientRect().width / 100;
  ruler.remove();
  return Math.max(30, Math.floor(panel.clientWidth / character) - 8);
}
