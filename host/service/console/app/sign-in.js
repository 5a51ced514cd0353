// Asks for a token. The page stays beneath, so nothing typed is lost when a token is withdrawn.

import { modal } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { clearMistakes, field, showMistakes } from "../ui/fields.js";
import { hasToken, setToken } from "./api.js";
import { beat, state } from "./session.js";

let isAsking = false;

export function askForToken() {
  if (isAsking) return;
  isAsking = true;
  const input = h("input", { type: "password", autocomplete: "current-password", required: true });
  const form = h(
    "form",
    { class: "stack", onsubmit: submit },
    h("p", { class: "muted" }, hasToken() ? "The service no longer takes your token." : "This service needs a token."),
    field("/token", "Token", input, "An operator's or a viewer's"),
    h("button", { class: "button primary" }, "Sign in"),
  );
  const dialog = modal("Sign in to tetrascreen", "sign-in", form);
  dialog.addEventListener("cancel", (event) => event.preventDefault());
  dialog.addEventListener("close", () => {
    isAsking = false;
    if (state.link === "signed_out") askForToken();
  });

  /** @param {Event} event */
  async function submit(event) {
    event.preventDefault();
    clearMistakes(form);
    const cause = await signIn(input.value.trim());
    if (cause) showMistakes(form, [{ at: "/token", cause }]);
    else dialog.close();
  }
}

/** Gives the reason if it fails. @param {string} token */
async function signIn(token) {
  if (!/^[!-~]+$/.test(token)) return "a token is ASCII, with no spaces";
  setToken(token);
  await beat();
  if (state.link === "online") return undefined;
  setToken(null);
  if (state.link === "offline") return "the service does not answer";
  return state.refusal || "this is a switch's token: the console needs an operator's or a viewer's";
}
