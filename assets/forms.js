// Builds a tool's fields from their descriptions. Each reads and writes one entry of `values`: text, or a list of
// files. `changed` is told of each change.
"use strict";

window.burdenscope = window.burdenscope || {};
window.burdenscope.forms = (() => {
  const FEWEST_ROWS = 2;
  const PASTED = ".pasted"; // after the name of a file's field
  const make = (tag, properties = {}, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };

  // An empty cell at the end of the last row is a cell too, unless its whole column is empty.
  function split(whole) {
    const rows = whole.split(/\r?\n/).map((line) => line.split("\t"));
    const lengthOf = (list, isFilled) => Math.max(list.findLastIndex(isFilled) + 1, 1);
    const width = rows.reduce((widest, cells) => Math.max(widest, lengthOf(cells, (cell) => cell.trim())), 1);
    return rows.slice(0, lengthOf(rows, (cells) => cells.join("").trim())).map((cells) => cells.slice(0, width));
  }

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

  // A paste with its own headings stays as text, in place of its grid, and is sent as a file.
  function pastedTable(spec, values, changed) {
    const name = spec.file + PASTED;
    const area = make("textarea", { value: values[name], id: `field-${name}`, rows: 7, wrap: "off", spellcheck: false });
    area.addEventListener("input", ({ inputType }) => {
      values[name] = area.value;
      changed({ ...spec, isNewTable: inputType === "insertFromPaste" });
    });
    const remove = make("button", { type: "button", className: "icon", ariaLabel: `${spec.remove} ${spec.pasted}` }, "×");
    remove.addEventListener("click", () => {
      delete values[name];
      changed({ kind: "files", name: spec.file });
    });
    return [make("p", { className: "chosen-file" }, make("label", { htmlFor: area.id }, spec.pasted), remove), area];
  }

  // It always ends in an empty row. Cells are parted by tabs, as when they are copied from a spreadsheet.
  function grid(spec, values, changed) {
    if (spec.file + PASTED in values && !values[spec.file]?.length) return pastedTable(spec, values, changed);
    const note = make("p", { className: "replaced", role: "status" });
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
    const store = (isNewTable) => {
      grow();
      note.replaceChildren();
      values[spec.name] = read().map((cells) => (cells.some(Boolean) ? cells.join("\t") : "")).join("\n");
      changed({ ...spec, isNewTable });
    };
    const redraw = (rows, column) => {
      body.replaceChildren();
      put(rows, 0, 0);
      cellAt(0, column).focus();
    };
    // A table that is pasted into the first cell replaces all that was there, and columns replace whole columns.
    const replace = (rows, left) => {
      const [before, width] = [read(), Math.max(...rows.map(({ length }) => length))];
      const isReplaced = (column) => (left === 0 && width > 1) || (column >= left && column < left + width);
      const kept = before.map((cells) => cells.map((cell, column) => (isReplaced(column) ? "" : cell)));
      redraw(kept.slice(0, kept.findLastIndex((cells) => cells.some(Boolean)) + 1), left);
      put(rows, 0, left);
      store(true);
      const after = read();
      if (!before.some((cells, row) => cells.some((cell, column) => cell && !after[row]?.[column]))) return;
      const undo = make("button", { type: "button", className: "quiet small" }, spec.undo);
      undo.addEventListener("click", () => (redraw(before, left), store(true)));
      note.append(spec.replaced, " ", undo);
    };

    put(split(values[spec.name] ?? ""), 0, 0);
    grow();
    body.addEventListener("input", () => store(false));
    body.addEventListener("keydown", moveInColumn);
    body.addEventListener("paste", (event) => {
      const pasted = event.clipboardData.getData("text");
      const [rows, [top, left]] = [split(pasted), placeOf(event.target)];
      if (rows.length === 1 && rows[0].length === 1) return;
      event.preventDefault();
      const fits = rows.every((cells) => left + cells.length <= spec.columns.length);
      const hasHeadings = rows[0].some((cell, column) => !spec.texts.includes(left + column) && /\p{L}{3}/u.test(cell) && !/^\D{0,9}\d/.test(cell));
      if (fits && !hasHeadings) return top === 0 && (left === 0 || rows.length > 1) ? replace(rows, left) : (put(rows, top, left), store(false));
      values[spec.file + PASTED] = pasted; // the reader knows what its columns mean
      changed({ kind: "files", name: spec.file });
    });
    return [table, note];
  }

  const BUILDERS = { text, select, chips, ticks, cells, files, grid };
  function fill(holder, spec, values, changed) {
    holder.spec = spec;
    holder.replaceChildren(...BUILDERS[spec.kind](spec, values, changed));
  }

  // The entries to send, with each pasted table as a file called `name`.
  function entriesOf(values, name) {
    return Object.entries(values).flatMap(([key, value]) => {
      if (!key.endsWith(PASTED)) return [[key, value]];
      const field = key.slice(0, -PASTED.length);
      return values[field]?.length ? [] : [[field, [new File([value], name)]]];
    });
  }

  // The names of the entries that are out of sight and of use, since a file stands in their place.
  function covered({ name, file = `${name}.file` }, values) {
    return values[file]?.length ? [name, file + PASTED] : [];
  }

  // Each pair of marks is a language's decimal mark, then its mark between thousands.
  function withMarks(typed, [decimal, group], [newDecimal, newGroup]) {
    const grouped = new RegExp(`^[1-9]\\d{0,2}([${group}]\\d{3})+([${decimal}]\\d+)?$`);
    return typed.replace(new RegExp(`[\\d.,${group}]*\\d`, "g"), (number) => {
      if (grouped.test(number)) return number.replace(/\D/g, (mark) => (mark === decimal ? newDecimal : newGroup));
      return number.replace(/[^.,]/g, "") === decimal ? number.replace(decimal, newDecimal) : number;
    });
  }

  // Writes a field's numbers as another language does, so that they keep their meaning.
  function translate(spec, values, marks, newMarks) {
    if (spec.keepsMarks || !["text", "cells", "grid"].includes(spec.kind)) return;
    const cellOf = (cell, column) => (spec.texts?.includes(column) ? cell : withMarks(cell, marks, newMarks));
    for (const name of spec.rows?.flatMap(([, names]) => names) ?? [spec.name]) {
      values[name] &&= values[name].split("\n").map((line) => line.split("\t").map(cellOf).join("\t")).join("\n");
    }
  }

  // What a field holds, in words, if that is not its default.
  function departure(spec, values) {
    const entered = spec.rows?.flatMap(([, names]) => names.flatMap((name) => values[name] || [])) ?? values[spec.name] ?? spec.value ?? "";
    const shown = [entered].flat().map((part) => part.name ?? part.trim()).join("\n");
    if (shown === (spec.value ?? "") || shown === spec.placeholder) return "";
    const labels = new Map(spec.options);
    return `${spec.label} = ${shown.split("\n").map((key) => labels.get(key) ?? key).join(", ")}`;
  }

  return { fill, entriesOf, covered, translate, departure };
})();
