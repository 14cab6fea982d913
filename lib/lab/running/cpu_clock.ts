import { cpuUsage } from "node:process";

/** Returns a function that gives the processor seconds used since now. */
export function cpuClock(): () => number {
  const start = cpuUsage();
  return (): number => {
    const { user, system } = cpuUsage(start);
    return (user + system) / 1e6;
  };
}
