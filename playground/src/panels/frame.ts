/** The look of the page: light or dark, the size of its panes, and its dialogs. */

import { byId, onClick } from "../dom.ts";
import { read, write } from "../work/storage.ts";

const KEY_STEP = 3; // per cent
const ARROWS: Record<string, number> = { ArrowLeft: 1, ArrowUp: 1, ArrowRight: -1, ArrowDown: -1 };

export function setUpFrame(): void {
  setUpTheme();
  setUpDivider("results-width", ({ clientX }) => 1 - clientX / innerWidth);
  setUpDivider("log-height", ({ clientY }) => (innerHeight - clientY - byId("entry-line").offsetHeight) / innerHeight);
  for (const dialog of document.querySelectorAll("dialog")) {
    dialog.addEventListener("mousedown", ({ target }) => {
      if (target === dialog) dialog.close();
    });
    for (const closer of dialog.querySelectorAll<HTMLElement>(".close")) onClick(closer, () => dialog.close());
  }
  onClick(byId("help"), () => byId("keys", HTMLDialogElement).showModal());
}

/** The system's preference holds until the user chooses otherwise. */
function setUpTheme(): void {
  const { dataset } = document.documentElement;
  const chosen = read("theme");
  if (typeof chosen === "string") dataset.theme = chosen;
  onClick(byId("theme"), () => {
    const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    dataset.theme = (dataset.theme ?? preferred) === "dark" ? "light" : "dark";
    write("theme", dataset.theme === preferred ? null : dataset.theme);
  });
}

/** `name` is that of the divider, and of the style variable that it sets to a share of the window. */
function setUpDivider(name: string, share: (pointer: PointerEvent) => number): void {
  const divider = byId(name);
  const resize = (percent: number) => {
    divider.ariaValueNow = String(Math.round(Math.min(Math.max(percent, 10), 70) * 10) / 10);
    document.documentElement.style.setProperty(`--${name}`, divider.ariaValueNow);
  };
  const keep = () => write(name, Number(divider.ariaValueNow));
  const kept = read(name);
  if (typeof kept === "number") resize(kept);
  divider.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    divider.setPointerCapture(event.pointerId);
  });
  divider.addEventListener("pointermove", (event) => {
    if (divider.hasPointerCapture(event.pointerId)) resize(100 * share(event));
  });
  divider.addEventListener("keydown", ({ key }) => {
    if (key in ARROWS) resize(Number(divider.ariaValueNow) + KEY_STEP * (ARROWS[key] ?? 0));
  });
  for (const type of ["pointerup", "keyup"]) divider.addEventListener(type, keep);
}
