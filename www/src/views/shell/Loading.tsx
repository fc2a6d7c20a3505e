import { useEffect, useState } from "preact/hooks";
import { awaitedModule } from "../../engine";
import { Button } from "../../ui";

/** A shorter wait needs no message. */
const NOTICED_MS = 1000;
const TOO_LONG_MS = 10_000;

/** Says that the page is waiting for its wasm module, or why that has not come. */
export function Loading() {
  const download = awaitedModule.value;
  const [waited, setWaited] = useState(0);
  useEffect(() => {
    setWaited(0);
    const timers = download ? [NOTICED_MS, TOO_LONG_MS].map((ms) => setTimeout(() => setWaited(ms), ms)) : [];
    return () => timers.forEach(clearTimeout);
  }, [download]);

  const failure = download?.failure.value;
  if (!download || (!failure && waited === 0)) return null;
  const isSlow = waited === TOO_LONG_MS;
  return (
    <p class="row loading" role={failure ? "alert" : "status"}>
      {failure
        ? `The checker could not be loaded: ${failure}. Nothing is lost, and the page keeps trying.`
        : `Loading the checker…${isSlow ? " The connection is slow." : ""}`}
      {(failure || isSlow) && (
        <Button small onClick={() => download.retry()}>
          Try again
        </Button>
      )}
    </p>
  );
}
