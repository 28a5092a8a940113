// Runs a tool: sends its form at each change, and lays the preview over the page's frame. What was entered is kept
// for as long as the tab, with any job's result. Files, and the fields about them, are kept until the page is reloaded.
"use strict";

(() => {
  const page = (window.burdenscope = window.burdenscope || {});
  const TYPING_MS = 500;
  const TYPING_WITHOUT_FILES_MS = 150;
  const OF_RESULTS = ["views", "profile"]; // the holders whose fields are about a result, and not about a file
  const tools = new Map(); // name -> what was entered, its preview, and any job with its result
  let timer = null;
  let isRunning = false;

  const form = () => document.querySelector("form[data-tool]");
  const firstVisible = (selector) => [...form().querySelectorAll(selector)].find((element) => element.checkVisibility());

  function toolNamed(name) {
    if (!tools.has(name)) tools.set(name, { name, values: {}, fields: {}, ...recalled(name), questions: new Map(), holderOf: new Map(), version: 0, previewed: -1 });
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

  const filesOf = ({ values }) => Object.values(values).filter(Array.isArray).flat();
  const answersOf = ({ questions }) => [...questions].flatMap(([name, { answer }]) => (answer ? [[name, answer]] : []));

  function remember(tool) {
    const { name, values, specs, holderOf, marks, example, result } = tool;
    const covered = specs.flatMap((spec) => page.forms.covered(spec, values));
    const holders = result || !filesOf(tool).length ? OF_RESULTS : [];
    const isKept = (key) => !covered.includes(key) && (!holderOf.has(key) || holders.includes(holderOf.get(key)));
    const kept = Object.entries(values).filter(([key, value]) => !Array.isArray(value) && isKept(key));
    const fields = Object.fromEntries(holders.map((holder) => [holder, tool.fields[holder] ?? []]));
    const fileNames = result ? [] : filesOf(tool).map((file) => file.name);
    const oldAnswers = filesOf(tool).length ? {} : { ...tool.oldAnswers, ...Object.fromEntries(answersOf(tool)) };
    try {
      sessionStorage.removeItem(`tool ${name}`); // if the new one is too large, the old must not come back
      sessionStorage.setItem(`tool ${name}`, JSON.stringify({ values: Object.fromEntries(kept), fields, marks, example, result, fileNames, oldAnswers }));
    } catch {
      // Storage is off or full, so the form will not outlast a reload.
    }
  }

  async function send(step, more = {}, tool = current(), signal = null) {
    const body = new FormData();
    const { link } = await page.live.settled();
    const { language, pasted } = tool.texts; // another tab may have chosen another language since
    for (const [name, value] of [...page.forms.entriesOf({ ...tool.values, ...more, link, language }, pasted), ...answersOf(tool)]) {
      if (!(tool.result && Array.isArray(value))) [value].flat().forEach((part) => body.append(name, part));
    }
    if (tool.result) body.append("result", tool.result);
    try {
      return await page.server.send(`_tools/${tool.name}/${step}`, body, signal);
    } catch (error) {
      throw error.isRejection ? error : rejection(await causeOfSilence(tool));
    }
  }

  const rejection = (text) => Object.assign(new Error(text), { isRejection: true });

  // A browser will not send a file that has changed since it was chosen, and fails as if the server were away.
  async function causeOfSilence(tool) {
    for (const file of tool.result ? [] : filesOf(tool)) {
      const isReadable = await file.slice(0, 1).arrayBuffer().then(() => true, () => false);
      if (!isReadable) return `${file.name} · ${tool.texts.unreadable}`;
    }
    return tool.texts.failure;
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
    for (let tool; (tool = current())?.texts && tool.previewed !== tool.version && timer === null; ) {
      const { version } = tool;
      const preview = await send("preview", {}, tool).then((response) => response.json()).catch((error) => failed(error, tool));
      if (version !== tool.version) continue;
      tool.previewed = version;
      try {
        await receive(tool, preview);
      } catch (error) {
        console.error(error);
        tool.preview = failed(rejection(tool.texts.unshown), tool); // the last result would be read against newer fields
        await page.live.show(false).catch(console.error);
      }
    }
    isRunning = false;
    page.live.fillSlots();
  }

  async function receive(tool, preview) {
    for (const [name, { answer }] of tool.questions) if (!answer) tool.questions.delete(name);
    // What was answered before a reload is asked again, so that the question comes in today's language.
    preview.questions.forEach((spec) => tool.questions.set(spec.name, { spec, answer: tool.oldAnswers?.[spec.name] }));
    if (preview.questions.filter(({ name }) => tool.oldAnswers?.[name] && delete tool.oldAnswers[name]).length) return void (tool.version += 1);
    Object.assign(tool, { preview }, preview.result && { result: preview.result });
    Object.assign(tool.fields, preview.fields);
    noteHolders(tool);
    remember(tool);
    if (tool !== current()) return;
    showFields(tool);
    showFolds(tool);
    showFaulty(tool);
    showQuestions(tool);
    showStage(tool);
    await page.live.show(false);
    if (tool.takesKeyboard && tool === current()) firstVisible(".finishing :is(input, button)")?.focus();
    tool.takesKeyboard = false;
  }

  function noteHolders({ fields, holderOf }) {
    for (const [holder, specs] of Object.entries(fields)) specs.forEach(({ name }) => holderOf.set(name, holder));
  }

  function failed(error, tool) {
    const warning = error.isRejection ? error.message : tool.texts.failure;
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

  // A fold opens when a field in it leaves its default. Closed again, it lists such fields under its heading.
  function showFolds({ values }) {
    for (const fold of form().querySelectorAll("details")) {
      const applying = [...fold.querySelectorAll(".field")].filter((field) => field.spec && !field.closest("[data-only][hidden]"));
      const departures = applying.map(({ spec }) => page.forms.departure(spec, values)).filter(Boolean);
      const { dataset } = fold.querySelector("summary");
      if (departures.some((text) => !dataset.departures?.includes(text))) fold.open = true;
      dataset.departures = departures.join(" · ");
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
      if (!job.controller.signal.aborted) tool.fault = failed(error, tool).texts.warning;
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
    focused?.querySelector("input, textarea")?.focus();
    showApplying(tool);
    showFields(tool);
    showFolds(tool);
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

  // An example's name and source must not end up on the reader's own data.
  function forgetCitation({ values, example }) {
    for (const key of ["name", "source"].filter((key) => example?.[key] && values[key] === example[key])) {
      values[key] = document.getElementById(`field-${key}`).value = "";
    }
  }

  function forgetAnswers(tool, field) {
    for (const key of [...tool.questions.keys(), ...Object.keys(tool.oldAnswers ?? {})].filter((key) => key.startsWith(`answer.${field}.`))) {
      tool.questions.delete(key);
      delete tool.oldAnswers?.[key];
    }
  }

  function changed(tool, { kind, name, file, isQuiet, isView, isNewTable, keepsFields }) {
    form().querySelector(".fault").replaceChildren();
    if (!isQuiet && !isView) {
      tool.job?.controller.abort();
      tool.result = resultAfterChange(tool, name);
    }
    // A field that settles a question takes the place of its answer.
    for (const key of tool.questions.keys()) if (name?.startsWith("reference.") && key.endsWith(`.${name}`)) tool.questions.delete(key);
    if (["files", "grid", "cells"].includes(kind)) forgetCitation(tool);
    if (isNewTable) forgetAnswers(tool, file);
    if (kind === "files") {
      if (!keepsFields) forgetFields(tool);
      forgetAnswers(tool, name);
      build(tool);
    }
    showApplying(tool);
    showFolds(tool);
    remember(tool);
    const sendsFiles = !tool.result && filesOf(tool).length > 0;
    const typing = sendsFiles ? TYPING_MS : TYPING_WITHOUT_FILES_MS;
    if (!isQuiet) schedule(tool, ["text", "grid", "cells"].includes(kind) ? typing : 0);
  }

  function mount() {
    if (form()?.querySelector("[data-input]:empty")) open(current());
  }

  function open(tool) {
    tool.texts = { ...form().dataset };
    tool.specs = [...form().querySelectorAll("[data-input]")].map((holder) => JSON.parse(holder.dataset.input));
    const { marks, lost } = tool.texts;
    if (tool.marks && tool.marks !== marks) {
      for (const spec of [...tool.specs, ...Object.values(tool.fields).flat()]) page.forms.translate(spec, tool.values, tool.marks, marks);
    }
    if (tool.fileNames?.length) tool.fault = `${tool.fileNames.join(", ")} · ${lost}`;
    Object.assign(tool, { marks, fileNames: [] });
    noteHolders(tool);
    build(tool);
    schedule(tool, 0);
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
      const tool = current();
      const { edits } = await (await send("finish", {}, tool)).json();
      tool.previewed = tool.version += 1; // a preview that is still on its way would remember the form again
      // The next one must not inherit this one's name or source.
      if (target.dataset.kept) {
        forgetFields(tool, OF_RESULTS);
        remember(tool);
      } else {
        sessionStorage.removeItem(`tool ${target.dataset.tool}`);
        tools.delete(target.dataset.tool);
      }
      document.querySelectorAll("[data-holds]").forEach((holder) => holder.replaceChildren());
      try {
        for (const [path, value] of edits) {
          const refusal = await page.live.act(path, value, { isReported: true });
          if (refusal) throw rejection(refusal);
        }
      } catch (error) {
        if (target === form()) open(current());
        throw error;
      }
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

  async function fill({ values, file, field, whole }) {
    const tool = current();
    const example = file && new File([await (await page.server.send(file)).blob()], file.split("/").at(-1));
    if (tool !== current()) return;
    forgetFields(tool);
    const kept = Object.entries(tool.values).filter(([, value]) => whole === undefined && !Array.isArray(value));
    tool.values = { ...Object.fromEntries(kept), ...JSON.parse(values), ...(example && { [field]: [example] }) };
    Object.assign(tool, { example: JSON.parse(values), oldAnswers: {} });
    tool.questions.clear();
    build(tool);
    changed(tool, {});
    firstVisible("input, select").focus();
  }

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
    fill: (order) => fill(order).catch((error) => page.dialogs.report(error, form())),
  };
})();
