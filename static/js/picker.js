// Searches for customers as one types.
"use strict";

for (const picker of document.querySelectorAll("[data-picker]")) {
  const [box, list, note] = [
    picker.querySelector("input"),
    picker.querySelector("select"),
    picker.querySelector("[data-none]"),
  ];
  if (!box || !list || !list.form || !(note instanceof HTMLElement)) continue;
  const nobody = list.querySelector("option[value='']");
  picker.querySelector("button")?.remove();

  const search = async () => {
    const query = box.value;
    const url = new URL(picker.getAttribute("data-picker") ?? "", location.href);
    url.searchParams.set("q", query);
    const reply = await fetch(url, { headers: { "x-requested-with": "fetch" } });
    /** @type {[string, string][]} */
    const matches = reply.ok && !reply.redirected ? await reply.json() : [];
    if (query !== box.value) return;
    picker.querySelector("[name=_found]")?.setAttribute("value", query);
    const isChoosing = query.trim() !== "" && matches.length > 0;
    list.replaceChildren(...(nobody ? [nobody] : []), ...matches.map(([id, label]) => new Option(label, id)));
    list.value = isChoosing ? matches[0][0] : "";
    note.textContent = matches.length === 0 ? note.dataset.none ?? "" : "";
  };

  let timer = 0;
  box.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, 150);
  });
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    list.focus();
  });
}
