// The dialog that asks for an API key.

import { apiKey, setApiKey } from "./api.js";
import { byId } from "./dom.js";

export function askForKey() {
  byId("key").value = apiKey();
  byId("key-dialog").returnValue = "";
  byId("key-dialog").showModal();
  byId("key").select();
}

export function onNewKey(callback) {
  byId("open-key").addEventListener("click", askForKey);
  byId("key-dialog").addEventListener("close", ({ target }) => {
    if (target.returnValue !== "save") return;
    setApiKey(byId("key").value.trim());
    callback();
  });
}
