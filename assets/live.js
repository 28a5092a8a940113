// The loop between the controls and the server. One request is in flight at a time and the latest value
// wins. While a control moves only the numbers are updated; when it rests, charts are redrawn in full and
// the address takes the new link. The intervals follow in a request of their own, and are dropped if the
// scenario has moved on by the time they arrive.
"use strict";

(() => {
  const REST_MS = 200;
  const page = (window.burdenscope = window.burdenscope || {});
  const pending = new Map(); // a path, or for an action a key of its own -> edit not yet sent
  let refused = []; // edits that the server turned down; they are sent again, since others may mend them
  let link = location.search.slice(1);
  let frame = { texts: {}, tones: {}, refused: {}, pressed: {}, shown: [], disabled: [], charts: null };
  let status = { linkProblem: "", offline: false };
  let running = null; // the loop's promise, while it runs
  let awaitsIntervals = false;
  let builds = 0;
  let controlsBuild = 0; // the latest that was ordered
  let era = 0; // a new policy or a reset lets the axes start afresh
  let isNewStep = false; // Back undoes such a change, though not each move of a slider
  let isRestored = false; // the link was replaced whole, so every control is out of date
  let restTimer;

  const fetchFrame = (body, how = { isHarmless: true }) => page.server.ask("_page/frame", body, how);
  const setActivity = (activity) => (document.getElementById("page").dataset.activity = activity);

  function build(panel, order = {}) {
    if (panel === "controls") controlsBuild = builds + 1;
    window.dash_clientside.set_props(`build-${panel}`, { data: { link, build: ++builds, ...order } });
  }

  function fillSlots() {
    page.slots.fill(page.tools.over(frame), status);
    const isBuilt = !controlsBuild || document.getElementById(`sidebar-${controlsBuild}`);
    if (!running && !awaitsIntervals && !page.tools.isWaiting() && restTimer === null && isBuilt) setActivity("idle");
  }

  function show(moving) {
    const whole = page.tools.over(frame);
    page.slots.fill(whole, status);
    return page.charts.draw(whole, JSON.stringify([whole.subject, era]), moving);
  }

  function edit(path, value, scale) {
    pending.delete(path); // the order of a Map is the order of insertion, and the newest must be last
    pending.set(path, { path, value, scale });
    return update();
  }

  // Each press counts, unlike each position of a slider. With `isReported`, the caller shows the refusal.
  async function act(path, value, { isReported = false } = {}) {
    pending.set(Symbol(), { path, value, scale: "text", isAction: true });
    await update();
    const refusal = frame.refused[path];
    if (isReported && refusal) {
      delete frame.refused[path];
      fillSlots();
    }
    return refusal;
  }

  function update() {
    clearTimeout(restTimer);
    // A long wait is shown, but never while a slider moves.
    setActivity([...pending.values()].some(({ scale }) => scale !== "text") ? "moving" : "working");
    return (running ??= loop());
  }

  async function loop() {
    let edits;
    do {
      edits = [...refused.filter(({ path }) => !pending.has(path)), ...pending.values()];
      pending.clear();
      // Another view of the same scenario keeps its intervals, which the server has cached.
      const intervals = Boolean(frame.intervals) && !isRestored && edits.every(keepsScenarios);
      try {
        receive(await fetchFrame({ link, edits, intervals }), edits);
      } catch (error) {
        fail(error, edits);
        break;
      }
      show(true);
    } while (pending.size);
    running = null;
    restTimer = setTimeout(rest, edits.every(({ isAction }) => isAction) ? 0 : REST_MS);
  }

  const keepsScenarios = ({ path }) => path.startsWith("view.") && path !== "view.compare.show";

  function receive(answer, edits) {
    const panels = frame.charts && !isRestored ? answer.rebuild : ["controls", "assumptions"];
    frame = answer;
    link = answer.link;
    isRestored = false;
    status = { linkProblem: answer.linkProblem, offline: false };
    if (answer.notice) page.dialogs.toast(answer.notice);
    const isField = (path) => document.querySelector(`[data-field="${CSS.escape(path)}"]`);
    refused = edits.filter(({ path }) => path in answer.refused && isField(path));
    if (panels.includes("assumptions")) {
      era += 1;
      isNewStep = edits.some(({ path }) => path !== "step");
      refused = [];
      frame.refused = {};
    }
    panels.filter((panel) => panel === "controls" || document.getElementById(panel)).forEach((panel) => build(panel));
  }

  function fail(error, edits) {
    if (error.isRejection) {
      // Sending these again would fail again, so the controls go back to the last good state.
      [refused, status.rejected] = [[], error.message];
      if (frame.charts) build("controls");
    } else {
      [refused, status.offline] = [edits, true]; // nothing is lost: they go with the next request
    }
    fillSlots();
  }

  async function rest() {
    const timer = restTimer;
    if (frame.charts) {
      // A damaged link stays in the address until the reader moves on, so that it can be mended.
      if (!status.linkProblem) history[isNewStep ? "pushState" : "replaceState"](null, "", `?${link}`);
      isNewStep = false;
      page.undo.record(frame);
      await show(false);
      page.controls.sync(frame);
    }
    if (restTimer === timer) restTimer = null;
    if (frame.charts && !frame.intervals && !status.offline) await addIntervals();
    fillSlots();
  }

  async function addIntervals() {
    if (awaitsIntervals) return; // the request in flight starts the next one
    awaitsIntervals = true;
    if (!running) setActivity("refining");
    // A busy server is asked again after its pause, for the link as it is by then.
    const whenFree = (error) => (error.pause ? error.pause().then(() => ({})) : null);
    const answer = await fetchFrame({ link, intervals: true }, { isRepeated: false }).catch(whenFree);
    const isCurrent = answer?.link === link && !running;
    if (isCurrent) {
      frame = { ...answer, refused: frame.refused };
      await show(false);
    }
    awaitsIntervals = false;
    if (answer && !running && restTimer === null && !frame.intervals) await addIntervals();
  }

  // The frame, once every edit so far is in it.
  async function settled() {
    while (running) await running;
    return page.tools.over(frame);
  }

  // Replaces the whole state with the link that `choose` gives for the settled frame, if it gives one.
  async function restore(choose) {
    await settled();
    if (running) return restore(choose);
    const chosen = choose(frame);
    if (chosen === null) return;
    [link, refused, isRestored] = [chosen, [], true];
    return update();
  }

  function start() {
    addEventListener("popstate", () => {
      const wanted = location.search.slice(1);
      page.dialogs.close();
      restore(() => wanted);
    });
    document.fonts.load("1em Inter").finally(update); // Plotly measures its labels in the font that is loaded
  }

  // The address may not have the latest link yet.
  async function reload(state) {
    await settled();
    history.replaceState(state, "", `?${link}`);
    location.reload();
  }

  page.live = { start, edit, act, build, show, fillSlots, setActivity, settled, restore, reload };
})();
