// Turns the menu of customers into a combobox that searches as one types. The menu stays, hidden, to hold the choice.
"use strict";

for (const picker of document.querySelectorAll("[data-picker]")) {
  const menu = picker.querySelector("select");
  const status = picker.querySelector("[role=status]");
  if (!(picker instanceof HTMLElement) || !menu || !status) continue;
  const words = picker.dataset;

  const list = document.createElement("ul");
  Object.assign(list, { id: `${menu.id}-list`, role: "listbox", hidden: true, tabIndex: -1 });
  list.ariaLabel = menu.labels[0]?.textContent ?? "";
  const box = document.createElement("input");
  Object.assign(box, {
    id: menu.id,
    role: "combobox",
    autocomplete: "off",
    dir: "auto",
    placeholder: words.placeholder,
  });
  Object.assign(box, { ariaAutoComplete: "list", ariaExpanded: "false" });
  box.setAttribute("aria-controls", list.id);
  for (const name of ["aria-invalid", "aria-describedby"]) {
    const value = menu.getAttribute(name);
    if (value) box.setAttribute(name, value);
    menu.removeAttribute(name);
  }
  menu.removeAttribute("id");
  menu.hidden = true;
  menu.after(box, list);
  picker.querySelector("details")?.remove();

  /** @type {[id: string, label: string][]} */
  let matches = [...menu.options].filter(({ value }) => value).map(({ value, text }) => [value, text]);
  let highlighted = -1;

  // The box must show what the form will send. After Back, a browser restores the menu's value later than this runs.
  const showChoice = () => {
    box.value = menu.value ? menu.selectedOptions[0].text : "";
  };
  showChoice();
  addEventListener("pageshow", () => {
    if (document.activeElement !== box) showChoice();
  });

  /** @param {boolean} isOpen */
  const setOpen = (isOpen) => {
    list.hidden = !isOpen || matches.length === 0;
    box.ariaExpanded = String(!list.hidden);
    if (list.hidden) box.removeAttribute("aria-activedescendant");
  };

  /** @param {number} index */
  const highlight = (index) => {
    highlighted = index;
    for (const [position, option] of [...list.children].entries()) option.ariaSelected = String(position === index);
    box.setAttribute("aria-activedescendant", list.children[index]?.id ?? "");
    list.children[index]?.scrollIntoView({ block: "nearest" });
  };

  /** @param {number} index */
  const choose = (index) => {
    const [id, label] = matches[index];
    menu.replaceChildren(new Option(label, id));
    box.value = label;
    box.setCustomValidity("");
    setOpen(false);
  };

  const showMatches = () => {
    list.replaceChildren(...matches.map(([, label], index) => {
      const option = document.createElement("li");
      Object.assign(option, { id: `${list.id}-${index}`, role: "option", textContent: label, dir: "auto" });
      option.addEventListener("click", () => choose(index));
      return option;
    }));
    setOpen(document.activeElement === box);
    highlight(matches.length > 0 && box.value.trim() && !menu.value ? 0 : -1);
  };

  const search = async () => {
    const query = box.value;
    const url = new URL(words.picker ?? "", location.href);
    url.searchParams.set("q", query);
    const reply = await fetch(url, { headers: { "x-requested-with": "fetch" } });
    const found = reply.ok && !reply.redirected ? await reply.json() : [];
    if (query !== box.value) return;
    matches = found;
    status.textContent = matches.length >= Number(words.limit) ? words.more ?? "" : "";
    if (matches.length === 0) status.textContent = words.none ?? "";
    showMatches();
  };

  let timer = 0;
  box.addEventListener("input", () => {
    menu.replaceChildren(new Option("", ""));
    // Otherwise a name that was typed and never chosen would be saved as a sale to a guest.
    box.setCustomValidity(box.value.trim() ? words.unchosen ?? "" : "");
    // The matches of the earlier text must not be chosen while the search is on its way.
    matches = [];
    showMatches();
    clearTimeout(timer);
    timer = setTimeout(search, 150);
  });
  box.addEventListener("click", showMatches);
  box.addEventListener("blur", () => setOpen(false));
  // Keeps the focus in the box, so that the list is still there when the click ends.
  list.addEventListener("mousedown", (event) => event.preventDefault());
  box.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && matches.length > 0) {
      if (list.hidden) showMatches();
      highlight((Math.max(highlighted + step, -1) + matches.length) % matches.length);
    } else if (event.key === "Enter" && !list.hidden && highlighted >= 0) {
      choose(highlighted);
    } else if (event.key === "Escape" && !list.hidden) {
      setOpen(false);
    } else {
      return;
    }
    event.preventDefault();
  });
}
