// What only tunes a run must never fail it, nor make Deno stop and ask its user.

type Permission = { name: 'env'; variable?: string } | { name: 'sys' } | { name: 'read'; path: string };

interface DenoGlobal {
  Deno?: { permissions: { querySync(permission: Permission): { state: string } } };
}

/** False where Deno would refuse this, or prompt for it. */
export function isGranted(permission: Permission): boolean {
  const { Deno } = globalThis as DenoGlobal;
  return !Deno || Deno.permissions.querySync(permission).state === 'granted';
}

/** An environment variable, if it is set and may be read. */
export function variableNamed(variable: string): string | undefined {
  return isGranted({ name: 'env', variable }) ? process.env[variable] : undefined;
}
