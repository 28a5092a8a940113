// Builds a tool's fields from their descriptions. Each reads and writes one entry of `values`: text, or a list of
// files. `changed` is told of each change.
"use strict";

window.burdenscope = window.burdenscope || {};
window.burdenscope.forms = (() => {
  const FEWEST_ROWS = 2;
  const make = (tag, properties = {}, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };

  const split = (whole) => whole.replace(/\s+$/, "").split(/\r?\n/).map((line) => line.split("\t"));

  function moveInColumn(event) {
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    const [row, cell] = [event.target.closest("tr"), event.target.parentElement];
    row.parentElement.rows[row.sectionRowIndex + step]?.cells[cell.cellIndex].firstChild.focus();
  }

  function labelled(spec, control, values, changed) {
    control.value = values[spec.name] ?? spec.value;
    if (control.selectedIndex === -1) control.value = spec.value; // what was chosen is no longer offered
    values[spec.name] = control.value;
    control.addEventListener("input", () => {
      values[spec.name] = control.value;
      changed(spec);
    });
    control.id = `field-${spec.name}`;
    return [make("label", { htmlFor: control.id }, spec.label), control];
  }

  const text = (spec, ...rest) => labelled(spec, make("input", { placeholder: spec.placeholder || " ", autocomplete: "off" }), ...rest);
  const select = (spec, ...rest) => labelled(spec, make("select", {}, ...spec.options.map(([key, label]) => new Option(label, key))), ...rest);

  function chips(spec, values, changed) {
    const buttons = spec.options.map(([key, label]) => {
      const button = make("button", { type: "button", className: "choice" }, label);
      button.addEventListener("click", () => {
        values[spec.name] = key;
        press();
        changed(spec);
      });
      return button;
    });
    const press = () => buttons.forEach((button, index) => (button.ariaPressed = spec.options[index][0] === values[spec.name]));
    if (!spec.options.some(([key]) => key === values[spec.name])) values[spec.name] = spec.value;
    press();
    return buttons;
  }

  // The ticked keys, one to a line.
  function ticks(spec, values, changed) {
    const boxes = spec.options.map(([key]) => make("input", { type: "checkbox", value: key, checked: (values[spec.name] ?? "").split("\n").includes(key) }));
    const store = () => (values[spec.name] = boxes.filter(({ checked }) => checked).map(({ value }) => value).join("\n"));
    const group = make("fieldset", { className: "ticks" }, make("legend", {}, spec.label));
    group.append(...boxes.map((box, index) => make("label", {}, box, spec.options[index][1])));
    group.addEventListener("change", () => (store(), changed(spec)));
    store();
    return [group];
  }

  // A table of fixed shape, whose cells are fields.
  function cells(spec, values, changed) {
    const table = make("table", { className: "typed headed" }, make("caption", {}, spec.label));
    table.createTHead().insertRow().append(make("td"), ...spec.columns.map((name) => make("th", { scope: "col" }, name)));
    const inputs = spec.rows.map(([heading, names]) =>
      names.map((name, column) => make("input", { name, value: values[name] ?? "", placeholder: " ", inputMode: "decimal", autocomplete: "off", ariaLabel: `${heading}, ${spec.columns[column]}` })),
    );
    const body = table.createTBody();
    inputs.forEach((row, index) => body.insertRow().append(make("th", { scope: "row" }, spec.rows[index][0]), ...row.map((input) => make("td", {}, input))));
    const store = () => {
      inputs.flat().forEach(({ name, value }) => (values[name] = value));
      changed(spec);
    };
    body.addEventListener("input", store);
    body.addEventListener("keydown", moveInColumn);
    body.addEventListener("paste", (event) => {
      const rows = split(event.clipboardData.getData("text"));
      const [top, left] = [event.target.closest("tr").sectionRowIndex, event.target.parentElement.cellIndex - 1];
      if (rows.flat().length === 1 || !rows.every((row, down) => inputs[top + down]?.[left + row.length - 1])) return; // whole, so that it is refused in sight
      event.preventDefault();
      rows.forEach((row, down) => row.forEach((cell, across) => (inputs[top + down][left + across].value = cell)));
      store();
    });
    return [table];
  }

  function files(spec, values, changed) {
    const set = (list) => {
      values[spec.name] = list;
      changed(spec);
    };
    const chosen = values[spec.name] ?? [];
    const input = make("input", { type: "file", multiple: spec.several, title: "", id: `field-${spec.name}` });
    const problem = make("p", { className: "problem", role: "alert" });
    input.addEventListener("change", () => {
      const kept = spec.several ? chosen.filter(({ name }) => ![...input.files].some((file) => file.name === name)) : [];
      const list = [...kept, ...input.files];
      if (list.reduce((sum, { size }) => sum + size, 0) <= spec.limit) return set(list);
      problem.textContent = `${list.at(-1).name} · ${spec.tooLarge}`;
    });
    const rows = chosen.map((file) => {
      const remove = make("button", { type: "button", className: "icon", ariaLabel: `${spec.remove} ${file.name}` }, "×");
      remove.addEventListener("click", () => set(chosen.filter((other) => other !== file)));
      return make("p", { className: "chosen-file" }, make("span", {}, file.name), remove);
    });
    return [make("label", { className: "drop" }, spec.label, input), ...rows, problem];
  }

  // It always ends in an empty row. Cells are parted by tabs, as when they are copied from a spreadsheet.
  function grid(spec, values, changed) {
    const table = make("table", { className: "typed", hidden: Boolean(values[spec.file]?.length) });
    table.createTHead().insertRow().append(...spec.columns.map((name, index) => make("th", { scope: "col", className: spec.texts.includes(index) ? "of-names" : "" }, name)));
    const body = table.createTBody();
    const cellAt = (row, column) => {
      while (body.rows.length <= row) {
        const number = body.rows.length + 1;
        const inputs = spec.columns.map((name, index) =>
          make("input", { ariaLabel: `${spec.label}, ${name}, ${number}`, placeholder: (number === 1 && spec.examples[index]) || " " }),
        );
        body.insertRow().append(...inputs.map((input) => make("td", {}, input)));
      }
      return body.rows[row].cells[column].firstChild;
    };
    const put = (rows, top, left) => rows.forEach((cells, row) => cells.forEach((cell, column) => (cellAt(top + row, left + column).value = cell)));
    const read = () => [...body.rows].map((row) => [...row.querySelectorAll("input")].map(({ value }) => value.trim()));
    const placeOf = (input) => [input.closest("tr").sectionRowIndex, input.parentElement.cellIndex];
    const grow = () => cellAt(Math.max(read().findLastIndex((cells) => cells.some(Boolean)) + 1, FEWEST_ROWS - 1), 0);
    const store = () => {
      grow();
      values[spec.name] = read().map((cells) => (cells.some(Boolean) ? cells.join("\t") : "")).join("\n");
      changed(spec);
    };

    put(split(values[spec.name] ?? ""), 0, 0);
    grow();
    body.addEventListener("input", store);
    body.addEventListener("keydown", moveInColumn);
    body.addEventListener("paste", (event) => {
      const pasted = event.clipboardData.getData("text");
      const [rows, [top, left]] = [split(pasted), placeOf(event.target)];
      if (rows.length === 1 && rows[0].length === 1) return;
      event.preventDefault();
      const fits = rows.every((cells) => left + cells.length <= spec.columns.length);
      const hasHeadings = rows[0].some((cell, column) => !spec.texts.includes(left + column) && /\p{L}{3}/u.test(cell) && !/^\D{0,9}\d/.test(cell));
      if (fits && !hasHeadings) return put(rows, top, left), store();
      values[spec.file] = [new File([pasted], spec.pasted)]; // the reader knows what its columns mean
      changed({ kind: "files", name: spec.file });
    });
    return [table];
  }

  const BUILDERS = { text, select, chips, ticks, cells, files, grid };
  const fill = (holder, spec, values, changed) => holder.replaceChildren(...BUILDERS[spec.kind](spec, values, changed));

  return { fill };
})();
