// Choosing a region moves its currencies and timezones to the top of their menus, and selects the first of each.
"use strict";

for (const regions of document.querySelectorAll("select[data-local]")) {
  if (!(regions instanceof HTMLSelectElement) || !regions.form) continue;
  const form = regions.form;
  /** @type {Record<string, Record<string, string[]>>} */
  const localValues = JSON.parse(regions.dataset.local ?? "{}");
  /** The menus that the user has set, which keep their value. @type {Set<EventTarget | null>} */
  const touched = new Set();
  form.addEventListener("change", ({ target }) => touched.add(target));

  regions.addEventListener("change", () => {
    for (const [name, values] of Object.entries(localValues[regions.value])) {
      const menu = form.elements.namedItem(name);
      if (!(menu instanceof HTMLSelectElement)) continue;
      const value = touched.has(menu) ? menu.value : values[0];
      menu.prepend(...values.flatMap((local) => [...menu.options].filter((option) => option.value === local)));
      menu.value = value;
    }
  });
}
