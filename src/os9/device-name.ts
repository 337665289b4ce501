/** `dd` for `/dd/SYS`. */
export function deviceOf(path: string): string {
  return path.trim().replace(/^\//, '').split(/[/\s]/)[0];
}
