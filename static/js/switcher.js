{
  const switcher = document.getElementById("switcher");
  const filter = switcher?.querySelector("[data-filter]");

  /** @param {string} text */
  const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();

  if (switcher && filter instanceof HTMLInputElement) {
    const path = switcher.querySelector("form")?.dataset.rest;
    let choices = [...switcher.querySelectorAll("button")];
    let isWhole = !path;

    let shown = choices;

    /**
     * How well a workspace matches: 0 for its exact name, 1 for its slug or the start of its name, 2 for all the words in
     * any order, and 3 for no match.
     * @param {Element} choice
     * @param {string} query
     */
    const rank = (choice, query) => {
      /** @param {string} selector */
      const textOf = (selector) => folded(choice.querySelector(selector)?.textContent ?? "");
      const [name, details] = [textOf("bdi"), textOf("small")];
      if (name === query) return 0;
      if (details.split(/\s/)[0] === query || name.startsWith(query)) return 1;
      return query.split(" ").every((word) => `${name} ${details}`.includes(word)) ? 2 : 3;
    };

    const narrow = () => {
      const query = folded(filter.value).replace(/\s+/g, " ");
      const ranked = choices.map((choice) => ({ choice, rank: query ? rank(choice, query) : 0 }));
      for (const { choice, rank } of ranked) choice.hidden = rank === 3;
      shown = ranked.filter(({ rank }) => rank < 3).sort((one, other) => one.rank - other.rank).map(({ choice }) =>
        choice
      );
      for (const [position, choice] of shown.entries()) choice.style.order = query ? String(position) : "";
      for (const heading of switcher.querySelectorAll(".group")) heading.toggleAttribute("hidden", query !== "");
      switcher.querySelector("[data-no-match]")?.toggleAttribute("hidden", !isWhole || shown.length > 0);
    };

    // Someone with many workspaces is sent only the recent ones.
    const fetchRest = async () => {
      if (!path) return;
      const reply = await fetch(path, { headers: { "x-requested-with": "fetch" }, redirect: "manual" });
      if (!reply.ok) throw new Error(reply.statusText);
      const all = new DOMParser().parseFromString(await reply.text(), "text/html");
      const others = [...switcher.querySelectorAll(".group:not(:first-of-type) ~ button")];
      // Each is put in its place by name, without moving a button that may have the focus.
      let next = switcher.querySelector("[data-no-match]");
      for (const button of [...all.querySelectorAll("button")].filter(({ name }) => name === "target").reverse()) {
        const listed = choices.find((choice) => choice.value === button.value);
        if (!listed) next?.before(button);
        if (!listed || others.includes(listed)) next = listed ?? button;
      }
      choices = [...switcher.querySelectorAll("button")];
      isWhole = true;
      narrow();
    };

    /** @type {Promise<void> | undefined} */
    let whole;
    // After a failure, the next key tries again.
    const complete = () => whole ??= fetchRest().catch(() => whole = undefined);

    switcher.addEventListener("toggle", complete);
    document.addEventListener("keydown", (event) => {
      if (event.key?.toLowerCase() !== "k" || !(event.ctrlKey || event.metaKey) || event.shiftKey || event.altKey) {
        return;
      }
      event.preventDefault();
      switcher.togglePopover();
      filter.select();
    });
    filter.addEventListener("input", () => {
      narrow();
      complete();
    });

    switcher.addEventListener("keydown", (event) => {
      const stops = [filter, ...shown, ...switcher.querySelectorAll("a")];
      const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
      if (step) {
        stops.at((stops.findIndex((stop) => stop === document.activeElement) + step) % stops.length)?.focus();
      } else if (event.key === "Enter" && event.target === filter) {
        if (filter.value.trim()) complete().then(() => shown[0]?.click());
        else switcher.hidePopover();
      } else {
        return;
      }
      event.preventDefault();
    });
  }
}
