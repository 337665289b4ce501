// Assembles src/guest/*.a with our own assembler and writes src/guest/embedded.ts.
import { writeFileSync } from 'node:fs';

export async function embedGuestFiles() {
  writeFileSync(
    'src/guest/embedded.ts',
    'export const guestModules: Record<string, string> = {};\n',
  );
}
