import type { PrefixView } from "../../engine";
import { Prose, threadColour } from "../../ui";

/** The leaves of the prefix with their bundles, and the two sums. */
export function Leaves({ prefix: { leaves, leafCount, sums } }: { prefix: PrefixView }) {
  const unlisted = leafCount - leaves.length;
  return (
    <table class="order-leaves small" aria-label="Leaves">
      <thead>
        <tr>
          <th scope="col">Leaf</th>
          <th scope="col" class="holding obligation">
            <i class="token obligation" />
            obligations
          </th>
          <th scope="col" class="holding credit">
            <i class="token credit" />
            credits
          </th>
        </tr>
      </thead>
      <tbody>
        {leaves.map(({ thread, name, what, held, lit }) => (
          <tr key={name} class={lit ? "lit" : undefined}>
            <th scope="row">
              <b style={{ color: threadColour(thread) }}>Thread {name}</b>, <Prose text={what} />
            </th>
            <td>{held.obligations}</td>
            <td>{held.credits}</td>
          </tr>
        ))}
        {unlisted > 0 && (
          <tr>
            <td colSpan={3} class="muted">
              and {unlisted.toLocaleString("en")} more
            </td>
          </tr>
        )}
      </tbody>
      <tfoot>
        <tr>
          <th scope="row">Sum</th>
          <td>{sums.obligations}</td>
          <td>{sums.credits}</td>
        </tr>
      </tfoot>
    </table>
  );
}
