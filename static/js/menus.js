// Closes the menu and the workspace switcher when the keyboard's focus moves out of them.
"use strict";

document.addEventListener("focusin", ({ target }) => {
  for (const popover of document.querySelectorAll(":popover-open")) {
    // Its own button closes it with a click, which would open it again if it were closed here first.
    const isOwnButton = target instanceof HTMLButtonElement && target.popoverTargetElement === popover;
    const isClicked = isOwnButton && target.matches(":active");
    if (popover instanceof HTMLElement && target instanceof Node && !popover.contains(target) && !isClicked) {
      popover.hidePopover();
    }
  }
});
