/** A function that runs `work`. Calls that come while it runs are met by one more run, afterwards. */
export function oneAtATime(work: () => Promise<void>): () => void {
  let isRunning = false;
  let isWanted = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      isRunning = false;
    }
  };
}

/** Milliseconds that work may take when nobody has asked for it, as after a reload. */
export const PATIENCE = 1500;
