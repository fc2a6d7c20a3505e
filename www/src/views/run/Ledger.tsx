import type { LedgerView } from "../../engine";
import { plural, Term } from "../../ui";

/** Obligations minus credits never changes, once the credits of ended threads are counted. */
export function Ledger({
  ledger: { total, dropped, initial },
  exited,
}: {
  ledger: LedgerView;
  exited: boolean;
}) {
  const surplus = initial.credits - initial.obligations;
  return (
    <p class="ledger">
      <span class="caption">
        <Term name="ledger">{exited ? "Ledger at the exit" : "Ledger"}</Term>
      </span>
      <span class="holding obligation">
        <i class="token obligation" />
        <Term name="obligation">{plural(total.obligations, "obligation")}</Term>
      </span>
      {surplus > 0 && <span>+ {plural(surplus, "credit")} assumed at the start</span>}
      <span class="math">=</span>
      <span class="holding credit">
        <i class="token credit" />
        <Term name="credit">{plural(total.credits, "credit")}</Term>
      </span>
      {dropped > 0 && <span>+ {dropped} dropped by ended threads</span>}
      {surplus < 0 && <span>+ {-surplus} owed from the start</span>}
    </p>
  );
}
