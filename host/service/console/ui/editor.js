// A form for something that the service stores: unsaved work, mistakes, the review, and conflicts with others.

import { expected, Refused } from "../app/api.js";
import { equal, merge } from "../app/json.js";
import { events, mayChange } from "../app/session.js";
import { sentence } from "../app/words.js";
import { changedKeys } from "./differences.js";
import { fill, h } from "./dom.js";
import { clearMistakes, focusMistake, showMistakes } from "./fields.js";
import { Form } from "./form.js";
import { button, empty, notice } from "./parts.js";
import { review } from "./review.js";

/** @typedef {{value: Json, etag?: string}} Version With no ETag, it is not stored yet. */

/**
 * @typedef {object} Resource
 * @property {string} key Tells its unsaved work from that of others.
 * @property {(value: Json) => string} name
 * @property {() => Promise<Version>} read
 * @property {(value: Json, base: Json) => Write} write
 * @property {(form: Form) => Child} layout
 * @property {(at: string, value: Json) => string} [locate] Where in the value a place in the request is.
 * @property {(value: Json) => Mistake[]} [check] Finds the mistakes that a request could not express.
 * @property {(value: Json) => void} [saved]
 * @property {(value: Json) => void} [edited] Called whenever the value in the form is another.
 * @property {(etag: string) => Child} [actions] Further buttons.
 */

/** Unsaved work, which waits while the user looks at another page. @type {Map<string, {base: Version, value: Json}>} */
const drafts = new Map();

window.addEventListener("beforeunload", (event) => drafts.size > 0 && event.preventDefault());

export class Editor {
  /** What the edits were made to. @type {Version | undefined} */
  #base;
  #resource;
  #signal;
  #conflict = h("div", { role: "alert" });
  #bar = h("div", { class: "save-bar" });
  #status = h("span", { class: "muted" });
  #discard = button("Discard", () => this.#revert(), "quiet");
  #save = h("button", { class: "button primary" }, "Review and save");

  /** @param {Resource} resource @param {AbortSignal} signal */
  constructor(resource, signal) {
    this.#resource = resource;
    this.#signal = signal;
    this.form = new Form(resource.layout, () => this.#noteEdit(), !mayChange());
    this.element = h(
      "form",
      { class: "editor", "aria-busy": "true", novalidate: true },
      h("p", { class: "empty loading" }, "Loading…"),
    );
    this.element.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#submit().catch((error) => showMistakes(this.form.element, [{ at: "", cause: expected(error).message }]));
    });
    events.addEventListener("stale", () => this.#load(), { signal });
    const draft = drafts.get(resource.key);
    // The caller gets the editor before `edited` is first called.
    queueMicrotask(() => (draft ? this.#show(draft.base, draft.value) : this.#load()));
  }

  get #isEdited() {
    return this.#base !== undefined && !equal(this.#base.value, this.form.value);
  }

  /** Follows what is stored, unless there is unsaved work. */
  async #load() {
    if (this.#isEdited) return;
    const current = await this.#resource.read().catch(expected);
    if (this.#isEdited || this.#signal.aborted) return;
    if (!(current instanceof Error)) {
      if (!equal(current, this.#base)) this.#show(current, current.value);
    } else if (!this.#base || (current instanceof Refused && current.status === 404)) {
      this.#base = undefined;
      fill(this.element, empty(sentence(current.message))).ariaBusy = null;
    }
  }

  /** @param {Version} base @param {Json} value */
  #show(base, value) {
    if (!this.#base) fill(this.element, this.#conflict, this.form.element, mayChange() && this.#bar).ariaBusy = null;
    this.#base = base;
    this.form.value = structuredClone(value);
    this.form.draw();
    fill(this.#conflict);
    const hadFocus = this.#bar.contains(document.activeElement);
    fill(this.#bar, base.etag && this.#resource.actions?.(base.etag), this.#status, this.#discard, this.#save);
    this.#noteEdit();
    if (hadFocus) this.#save.focus();
  }

  #noteEdit() {
    const { key, edited } = this.#resource;
    if (this.#base && this.#isEdited) drafts.set(key, { base: this.#base, value: this.form.value });
    else drafts.delete(key);
    this.#status.textContent = this.#isEdited ? "Not saved yet" : "";
    this.#discard.hidden = !this.#isEdited;
    this.#save.ariaDisabled = this.#isEdited ? null : "true";
    edited?.(this.form.value);
  }

  discard() {
    if (this.#base) this.#show(this.#base, this.#base.value);
  }

  #revert() {
    this.discard();
    this.#load();
  }

  async #submit() {
    const [base, { value, element }, resource] = [this.#base, this.form, this.#resource];
    if (!base || !this.#isEdited) return;
    clearMistakes(element);
    const mistakes = resource.check?.(value) ?? [];
    if (mistakes.length > 0) return this.#blame(mistakes);

    /** @type {Record<string, string>} */
    const headers = base.etag ? { "If-Match": base.etag } : { "If-None-Match": "*" };
    const outcome = await review({
      title: `Save ${resource.name(value)}?`,
      action: "Save",
      done: `Saved ${resource.name(value)}.`,
      request: { ...resource.write(value, base.value), headers },
      handles: (error) => error.status === 412 || error.mistakes.length > 0,
    });
    if (outcome === true) {
      this.#show({ ...base, value }, value);
      resource.saved?.(value);
      await this.#load();
    } else if (outcome && outcome.status !== 412) {
      this.#blame(outcome.mistakes.map(({ at, cause }) => ({ at: resource.locate?.(at, value) ?? at, cause })));
    } else if (outcome) {
      if (base.etag) await this.#reconcile(base);
      else this.#blame([{ at: "/name", cause: "this name is taken" }]);
    }
  }

  /** @param {Mistake[]} mistakes */
  #blame(mistakes) {
    showMistakes(this.form.element, mistakes);
    focusMistake(this.form.element);
  }

  /** After status 412. @param {Version} base @returns {Promise<void>} */
  async #reconcile(base) {
    const theirs = await this.#resource.read();
    // An ETag covers more than the form does, such as all the settings.
    if (equal(theirs.value, base.value) && theirs.etag !== base.etag) {
      this.#base = theirs;
      return this.#submit();
    }
    /** @param {Json} value */
    const resume = (value) => {
      this.#show(theirs, value);
      this.#save.focus();
    };
    const keep = button(
      "Merge with my edits",
      () => resume(merge(base.value, this.form.value, theirs.value)),
      "primary small",
    );
    const drop = button("Discard my edits", () => resume(theirs.value), "small");
    const text = h(
      "p",
      h("strong", "Someone else changed this while you were editing."),
      " Nothing was saved. They changed:",
    );
    const keys = changedKeys(base.value.definition ?? base.value, theirs.value.definition ?? theirs.value);
    fill(
      this.#conflict,
      notice("warn", h("div", { class: "stack" }, text, keys, h("div", { class: "actions" }, keep, drop))),
    );
    keep.focus();
  }
}
