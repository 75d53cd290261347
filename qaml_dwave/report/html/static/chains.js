// Lights a variable and its chain together. Both carry the same data-variable.
for (const figure of document.querySelectorAll(".chains")) {
  const caption = figure.querySelector("figcaption");
  const hint = caption.textContent;
  const parts = figure.querySelectorAll("[data-variable]");
  const variables = [...figure.querySelectorAll("[data-variable][tabindex]")];
  const indexAt = (element) => element?.closest("[data-variable]")?.dataset.variable;

  const light = (index) => {
    for (const part of parts) part.classList.toggle("lit", part.dataset.variable === index);
    figure.classList.toggle("picking", index !== undefined);
    caption.textContent = variables[index]?.getAttribute("aria-label") ?? hint;
  };
  const lightFocused = () => light(indexAt(document.activeElement));

  figure.addEventListener("pointerover", ({ target }) =>
    light(indexAt(target) ?? indexAt(document.activeElement)),
  );
  for (const event of ["pointerleave", "focusin", "focusout"]) {
    figure.addEventListener(event, lightFocused);
  }
  // A click or a tap keeps the chain lit.
  figure.addEventListener("click", ({ target }) =>
    variables[indexAt(target)]?.focus({ preventScroll: true }),
  );
  figure.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    const at = variables.indexOf(event.target);
    if (!step || at < 0) return;
    event.preventDefault();
    variables.at((at + step) % variables.length).focus();
  });
}
