// Takes a file, has a new worker check it, and shows the answer. No text ever becomes markup.

/** What could hide or reorder text, as `is_hidden` in pasaudit has it. */
const HIDDEN = /[\p{Cc}\u061c\u200b-\u200f\u2028-\u202e\u2060-\u2069\ufeff]/gu;
const VERDICTS = ["valid", "incomplete", "invalid", "unreadable"];

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

const input = /** @type {HTMLInputElement} */ (byId("file"));
const workerAddress = URL.createObjectURL(
  new Blob([byId("worker").textContent ?? ""], { type: "text/javascript" }),
);

/** @type {{ worker: Worker, name: string } | undefined} The only check whose answer may be shown. */
let current;

/**
 * @param {string} text
 * @param {string} kept The control characters that stay as they are.
 */
function visible(text, kept = "") {
  return text.replace(HIDDEN, (it) =>
    kept.includes(it) ? it : `\\u${it.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/**
 * @param {string} tag
 * @param {{ id?: string, className?: string }} properties
 * @param {(Node | string)[]} children
 */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/**
 * Ends the check in progress, and replaces all that was shown of any file.
 * @param {string} name
 * @param {string} state
 * @param {string} detail
 */
function announce(name, state, detail) {
  current?.worker.terminate();
  current = undefined;
  byId("stop").hidden = true;
  byId("result").replaceChildren();
  byId("sources").replaceChildren();
  // The name has a line of its own, so that it cannot pass for a verdict.
  const file = name === "" ? "" : element("small", {}, "File: ", element("bdi", {}, visible(name)));
  const word = element("strong", { id: "verdict" }, state);
  const reason = element("span", { id: "detail" }, visible(detail));
  const className = `verdict ${state.replace(" ", "-")}`;
  byId("status").replaceChildren(element("p", { className }, word, ": ", reason, file));
}

/** @param {File[]} files */
function take(files) {
  if (files.length !== 1) {
    announce("", "not checked", "give exactly one file");
    return;
  }
  const [file] = files;
  announce(file.name, "checking", "there is no verdict yet");
  /** @param {string} cause */
  const fail = (cause) =>
    announce(file.name, "not checked", `the checker has stopped (${cause}); try pascheck`);
  try {
    const worker = new Worker(workerAddress);
    current = { worker, name: file.name };
    byId("stop").hidden = false;
    worker.onmessage = (/** @type {MessageEvent<Answer>} */ { data }) => {
      try {
        if (current?.worker === worker) show(file.name, data);
      } catch (error) {
        fail(String(error));
      }
    };
    worker.onerror = worker.onmessageerror = (/** @type {Event} */ event) => {
      event.preventDefault();
      const cause = event instanceof ErrorEvent ? event.message : "its worker has failed";
      if (current?.worker === worker) fail(`${cause}; it may have run out of memory`);
    };
    /** @type {Task} */
    const task = { module: byId("module").textContent ?? "", file };
    worker.postMessage(task);
  } catch (error) {
    fail(String(error));
  }
}

/**
 * @param {string} name
 * @param {Answer} answer
 */
function show(name, { outcome, openCount, sources, sourceCount }) {
  if (!VERDICTS.includes(outcome.verdict)) throw new Error("its answer is no verdict");
  announce(name, outcome.verdict, outcome.detail);
  if (outcome.digest === undefined) return;
  byId("result").append(
    element("p", {}, "The verdict is about the certificate's statement, not about its sources."),
    element("h2", {}, "Statement digest (SHA-256)"),
    element("code", { id: "digest" }, outcome.digest),
  );
  const open = (outcome.open ?? []).map((goal) => element("li", {}, visible(goal)));
  if (open.length > 0) {
    const list = element("ul", { id: "open" }, ...open);
    byId("result").append(element("h2", {}, "Open goals"), list, more(openCount - open.length));
  }
  byId("sources").append(
    element("h2", {}, "Embedded sources, not compared with the statement"),
    ...sources.map((source, index) => embedded(source, index === 0)),
    sourceCount === 0 ? "There are none." : more(sourceCount - sources.length),
  );
}

/** @param {number} count */
function more(count) {
  return count === 0 ? "" : element("p", {}, `And ${count} more, which are not listed.`);
}

/**
 * A file's text is laid out only once it is opened.
 * @param {Embedded} source
 * @param {boolean} isOpen
 */
function embedded(source, isOpen) {
  const name = element("b", {}, element("bdi", {}, visible(source.name)));
  const role = element("bdi", {}, visible(source.role));
  const digest = element("code", {}, `SHA-256 ${source.digest}`);
  const details = document.createElement("details");
  details.append(element("summary", {}, name, " (", role, ")", digest));
  const fill = () => details.append(...listing(source));
  details.open = isOpen;
  if (isOpen) fill();
  else details.addEventListener("toggle", fill, { once: true });
  return details;
}

/** @param {Embedded} source */
function listing({ text, isCut }) {
  const shown = visible(text, "\t\n").replace(/\n$/, "");
  const numbers = shown.split("\n").map((_, index) => index + 1);
  const columns = [
    element("pre", { className: "numbers" }, numbers.join("\n")),
    element("pre", { className: "text" }, shown),
  ];
  const notice = "Only the start of this long file is shown. Its digest covers all of it.";
  return [isCut ? element("p", {}, notice) : "", element("div", { className: "listing" }, ...columns)];
}

byId("choose").onclick = () => input.click();
byId("stop").onclick = () => announce(current?.name ?? "", "not checked", "you have stopped it");
input.onchange = () => {
  take([...(input.files ?? [])]);
  // Or choosing a file again, after it has changed, would leave the old verdict.
  input.value = "";
};
document.ondragover = (event) => {
  event.preventDefault();
  document.body.classList.add("dragging");
};
document.ondragleave = () => document.body.classList.remove("dragging");
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  take([...(event.dataTransfer?.files ?? [])]);
};
