// Run on coming to a page. Streamlit scrolls to the top only after a link, and on a phone it leaves
// the menu lying over the page that was chosen.
document.querySelector("[data-testid=stMain]")?.scrollTo(0, 0);
window.offdiagonalFoldMenu ??= (event) => {
  const isPhone = matchMedia("(max-width: 768px)").matches;
  if (isPhone && event.target.closest("[data-testid=stSidebarNavLink]"))
    document.querySelector("[data-testid=stSidebarCollapseButton] button")?.click();
};
document.addEventListener("click", window.offdiagonalFoldMenu);

// An upload's steps go with its page, so ask before leaving one that has any.
if (!window.offdiagonalWarns) {
  window.offdiagonalWarns = true;
  const hasSteps = () => document.querySelector(".unsaved-steps") !== null;
  addEventListener("beforeunload", (event) => hasSteps() && event.preventDefault());
  const askFirst = (event) => {
    const link = event.target.closest("[data-testid=stSidebarNavLink], [data-testid=stLogoLink]");
    if (!link || link.pathname === location.pathname || !hasSteps()) return;
    if (confirm("No table has been added yet. Leave, and lose this file's steps?")) return;
    event.preventDefault();
    event.stopPropagation();
  };
  document.addEventListener("click", askFirst, true);
}
