// Runs a tool: sends its form at each change, and lays the preview over the page's frame. What was entered is kept
// for as long as the tab, with any job's result. Files, and the fields about them, are kept until the page is reloaded.
"use strict";

(() => {
  const page = (window.burdenscope = window.burdenscope || {});
  const TYPING_MS = 500;
  const TYPING_WITHOUT_FILES_MS = 150;
  const tools = new Map(); // name -> what was entered, its preview, and any job with its result
  let timer = null;
  let isRunning = false;

  const form = () => document.querySelector("form[data-tool]");
  const firstVisible = (selector) => [...form().querySelectorAll(selector)].find((element) => element.checkVisibility());

  function toolNamed(name) {
    if (!tools.has(name)) tools.set(name, { name, values: {}, ...recalled(name), questions: new Map(), fields: {}, holderOf: new Map(), version: 0, previewed: -1 });
    return tools.get(name);
  }
  const current = () => form() && toolNamed(form().dataset.tool);

  function recalled(name) {
    try {
      return JSON.parse(sessionStorage.getItem(`tool ${name}`)) ?? {};
    } catch {
      return {};
    }
  }

  function remember({ name, values, holderOf, example, result }) {
    const kept = Object.entries(values).filter(([key, value]) => !Array.isArray(value) && !holderOf.has(key));
    try {
      sessionStorage.setItem(`tool ${name}`, JSON.stringify({ values: Object.fromEntries(kept), example, result }));
    } catch {
      // Storage is off or full, so the form will not outlast a reload.
    }
  }

  async function send(step, more = {}, tool = current(), signal = null) {
    const body = new FormData();
    const answers = [...tool.questions].flatMap(([name, { answer }]) => (answer ? [[name, answer]] : []));
    const { link } = await page.live.settled();
    for (const [name, value] of [...Object.entries({ ...tool.values, ...more, link }), ...answers]) {
      if (!(tool.result && Array.isArray(value))) [value].flat().forEach((part) => body.append(name, part));
    }
    if (tool.result) body.append("result", tool.result);
    return page.server.send(`_tools/${tool.name}/${step}`, body, signal);
  }

  function schedule(tool, delay) {
    tool.version += 1;
    clearTimeout(timer);
    timer = setTimeout(run, delay);
    page.live.setActivity("working");
  }

  async function run() {
    timer = null;
    if (isRunning) return; // it looks again when it ends
    isRunning = true;
    for (let tool; (tool = current()) && tool.previewed !== tool.version && timer === null; ) {
      const { version } = tool;
      const preview = await send("preview", {}, tool).then((response) => response.json(), failed);
      if (version !== tool.version) continue;
      Object.assign(tool, { preview, previewed: version }, preview.result && { result: preview.result });
      for (const [name, { answer }] of tool.questions) if (!answer) tool.questions.delete(name);
      preview.questions.forEach((spec) => tool.questions.set(spec.name, { spec }));
      Object.assign(tool.fields, preview.fields);
      for (const [holder, specs] of Object.entries(tool.fields)) specs.forEach(({ name }) => tool.holderOf.set(name, holder));
      remember(tool);
      showFields(tool);
      showFaulty(tool);
      showQuestions(tool);
      showStage(tool);
      await page.live.show(false);
      if (tool.takesKeyboard && tool === current()) firstVisible(".finishing :is(input, button)")?.focus();
      tool.takesKeyboard = false;
    }
    isRunning = false;
    page.live.fillSlots();
  }

  function failed(error) {
    const warning = error.isRejection ? error.message : form()?.dataset.failure;
    return { texts: { warning }, charts: [], shown: [], questions: [] };
  }

  // A question that was answered stays, so that the answer can be changed.
  function showQuestions(tool) {
    const focused = document.activeElement.id;
    const holders = [...tool.questions.values()].map((question) => {
      const holder = Object.assign(document.createElement("div"), { className: "field" });
      const values = { [question.spec.name]: question.answer };
      page.forms.fill(holder, question.spec, values, () => {
        question.answer = values[question.spec.name];
        changed(tool, question.spec);
      });
      holder.classList.toggle("open", !question.answer);
      return holder;
    });
    document.getElementById("questions").replaceChildren(...holders);
    if (focused.startsWith("field-answer.")) document.getElementById(focused)?.focus();
  }

  // The fields that came with previews. One that has not changed keeps its element, and so the keyboard.
  function showFields(tool) {
    for (const holder of document.querySelectorAll("[data-holds]")) {
      const known = new Map([...holder.children].map((field) => [field.madeFrom, field]));
      const fields = (tool.fields[holder.dataset.holds] ?? []).map((spec) => {
        const madeFrom = JSON.stringify([tool.name, tool.era, spec]);
        if (known.has(madeFrom)) return known.get(madeFrom);
        const field = Object.assign(document.createElement("div"), { className: "field", madeFrom });
        page.forms.fill(field, spec, tool.values, () => changed(tool, spec));
        return field;
      });
      [...holder.children].filter((field) => !fields.includes(field)).forEach((field) => field.remove());
      fields.forEach((field, index) => holder.children[index] === field || holder.insertBefore(field, holder.children[index]));
    }
  }

  // A field that the warning names is marked, and brought out of its fold.
  function showFaulty(tool) {
    if (tool !== current()) return;
    for (const field of form().querySelectorAll(".tool-fields :is(input, select)")) {
      const isFaulty = tool.preview?.faulty?.includes(field.name || field.id.replace("field-", ""));
      field.ariaInvalid = isFaulty ? "true" : null;
      if (isFaulty) field.closest("details")?.setAttribute("open", "");
    }
  }

  function forgetFields(tool, holders = Object.keys(tool.fields)) {
    for (const [name, holder] of tool.holderOf) if (holders.includes(holder)) delete tool.values[name];
    for (const holder of holders) delete tool.fields[holder];
    tool.era = (tool.era ?? 0) + 1;
  }

  function showStage(tool) {
    if (tool !== current() || !form().querySelector(".starting")) return;
    const outcome = tool.previewed === tool.version && !tool.preview.canFinish ? "failed" : "done";
    form().dataset.stage = tool.job ? "running" : tool.result || tool.preview?.canFinish ? outcome : "ready";
    form().querySelector(".starting").ariaDisabled = !tool.preview?.canRun;
    const [text, bar] = [form().querySelector(".running p"), form().querySelector(".running progress")];
    text.textContent = tool.job?.text ?? text.dataset.text;
    form().querySelector(".starting").hidden = Boolean(form().dataset.kept) && !tool.preview?.canRun;
    tool.job?.share ? (bar.value = tool.job.share) : bar.removeAttribute("value");
  }

  async function start() {
    const [tool, job] = [current(), { controller: new AbortController() }];
    const focusOn = (selector) => tool === current() && form().querySelector(selector).focus();
    form().querySelector(".fault").replaceChildren();
    tool.job = job;
    showStage(tool);
    focusOn("[data-command=cancel]");
    try {
      tool.result = await page.jobs.follow((signal) => send("job", {}, tool, signal), job.controller.signal, (text, share) => {
        Object.assign(job, { text, share });
        showStage(tool);
      });
      forgetFields(tool, ["profile"]);
      tool.last = { result: tool.result, values: { ...tool.values }, touched: new Set() };
      schedule(tool, 0);
    } catch (error) {
      if (!job.controller.signal.aborted) tool.fault = failed(error).texts.warning;
    }
    const hadKeyboard = document.activeElement.matches("[data-command=cancel]");
    tool.job = null;
    showStage(tool);
    showFault(tool);
    tool.takesKeyboard = hadKeyboard && Boolean(tool.result); // once the preview has shown its buttons
    if (hadKeyboard && !tool.result) focusOn(".starting");
  }

  // A job may fail while another page is on the screen.
  function showFault(tool) {
    if (tool !== current() || !tool.fault) return;
    form().querySelector(".fault").textContent = tool.fault;
    tool.fault = null;
  }

  function build(tool) {
    const focused = document.activeElement.closest("[data-input]");
    for (const holder of form().querySelectorAll("[data-input]")) {
      page.forms.fill(holder, JSON.parse(holder.dataset.input), tool.values, (spec) => changed(tool, spec));
    }
    focused?.querySelector("input")?.focus();
    showApplying(tool);
    showFields(tool);
    showFaulty(tool);
    showQuestions(tool);
    showStage(tool);
    showFault(tool);
  }

  // Some fields apply under some options of another only.
  function showApplying({ values }) {
    for (const group of form().querySelectorAll("[data-only]")) {
      const [name, ...options] = JSON.parse(group.dataset.only);
      group.hidden = !options.includes(values[name]);
    }
  }

  // A job's result comes back once every field that was changed is as it was.
  function resultAfterChange(tool, name) {
    if (!(name in tool.values)) tool.last = null;
    const isAsBefore = (key) => (tool.values[key] ?? "") === (tool.last.values[key] ?? "");
    return tool.last && [...tool.last.touched.add(name)].every(isAsBefore) ? tool.last.result : null;
  }

  function changed(tool, { kind, name, isQuiet, isView, keepsFields }) {
    form().querySelector(".fault").replaceChildren();
    if (!isQuiet && !isView) {
      tool.job?.controller.abort();
      tool.result = resultAfterChange(tool, name);
    }
    // A field that settles a question takes the place of its answer.
    for (const key of tool.questions.keys()) if (name?.startsWith("reference.") && key.endsWith(`.${name}`)) tool.questions.delete(key);
    if (kind === "files") {
      if (!keepsFields) forgetFields(tool);
      // An example's name and source must not end up on the reader's own data.
      for (const key of ["name", "source"]) if (tool.values[key] === tool.example?.[key]) delete tool.values[key];
      for (const key of tool.questions.keys()) if (key.startsWith(`answer.${name}.`)) tool.questions.delete(key);
      build(tool);
    }
    showApplying(tool);
    remember(tool);
    const sendsFiles = !tool.result && Object.values(tool.values).some((value) => Array.isArray(value) && value.length);
    const typing = sendsFiles ? TYPING_MS : TYPING_WITHOUT_FILES_MS;
    if (!isQuiet) schedule(tool, ["text", "grid", "cells"].includes(kind) ? typing : 0);
  }

  function mount() {
    if (!form()?.querySelector("[data-input]:empty")) return;
    build(current());
    schedule(current(), 0);
  }

  function over(frame) {
    const { preview, previewed, questions, result } = (frame.tool && toolNamed(frame.tool)) || {};
    if (!preview) return frame;
    const part = frame.pressed["view.display"] === "table" ? "table" : "figure";
    return {
      ...frame,
      ...preview,
      texts: { ...frame.texts, ...preview.texts },
      charts: preview.charts.map((chart) => (chart.isListing ? chart : { [part]: chart[part] })),
      shown: [...frame.shown, ...preview.shown, "tool", ...(questions.size && (!result || preview.questions.length) ? ["questions"] : [])],
      subject: [frame.tool, previewed],
    };
  }

  document.addEventListener("submit", ({ target }) => {
    if (target !== form() || !target.querySelector(".finishing button:not([type=button])").checkVisibility()) return;
    const name = target.querySelector(".finishing #field-name");
    if (name?.value.trim() === "" && current().preview?.canFinish && !current().preview.questions.length) {
      target.querySelector(".fault").textContent = target.dataset.unnamed; // at once: the server would read the files first
      return name.focus();
    }
    page.dialogs.attempt(async () => {
      const { edits } = await (await send("finish")).json();
      // The next one must not inherit this one's name or source.
      if (target.dataset.kept) {
        forgetFields(current(), ["views", "profile"]);
      } else {
        sessionStorage.removeItem(`tool ${target.dataset.tool}`);
        tools.delete(target.dataset.tool);
      }
      document.querySelectorAll("[data-holds]").forEach((holder) => holder.replaceChildren());
      for (const [path, value] of edits) await page.live.act(path, value);
    });
  });

  // Each Evidence tool is a step for Back: the page then rewrites this copy of its address.
  document.addEventListener("click", ({ target }) => {
    if (target.closest("[data-edit='view.evidence']")) history.pushState(null, "", location.href);
  });

  // The preview already follows these fields, so Enter must not save or apply it.
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && event.target.matches(".tool-fields input:not([type=file])")) event.preventDefault();
  });

  page.tools = { mount, over, send, isWaiting: () => isRunning || timer !== null };
  page.commands = {
    ...page.commands,
    confirm() {
      const tool = current();
      tool.questions.forEach((question) => (question.answer ??= question.spec.value));
      document.querySelector("#questions select").focus();
      changed(tool, {});
    },
    start,
    cancel: () => current().job?.controller.abort(),
    view({ show }) {
      const tool = current();
      forgetFields(tool, ["views"]);
      tool.values.show = show;
      changed(tool, { isView: true });
    },
    async fill({ values, file, field, whole }) {
      const tool = current();
      const example = file && new File([await (await page.server.send(file)).blob()], file.split("/").at(-1));
      forgetFields(tool);
      const kept = Object.entries(tool.values).filter(([, value]) => whole === undefined && !Array.isArray(value));
      tool.values = { ...Object.fromEntries(kept), ...JSON.parse(values), ...(example && { [field]: [example] }) };
      tool.example = JSON.parse(values);
      tool.questions.clear();
      build(tool);
      changed(tool, {});
      firstVisible("input, select").focus();
    },
  };
})();
