// A browser that blocks cookies blocks storage too, and a full one refuses to write.

/** What `use(storage)` gives, or null if the storage fails. `name` is that of a global. */
export function withStorage(name, use) {
  try {
    return use(window[name]);
  } catch {
    return null;
  }
}
