// A message that goes away by itself.

import { byId } from "./dom.js";

const TOAST_MS = 2500;

let toastTimer;

export function toast(message) {
  byId("toast").textContent = message;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => byId("toast").replaceChildren(), TOAST_MS);
}
