// Several hosts on this machine, for Open MPI over TCP: a network namespace each, joined by veth pairs to a bridge.
// It needs root, iproute2, and for a delay vde2.
//
// All of it is made inside one more set of namespaces (network, mount and process), held by a process that ends when
// its input closes. So the machine's own interfaces, routes and mounts are never touched, and however this process
// ends, the kernel removes every host and kills whatever still runs on one.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";

const NAMESPACES = ["--net", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"];
const SUBNET = "10.77.0";
const addressOf = (host) => `${SUBNET}.${host + 1}`;

/** Whether this process may make hosts. */
export const canMakeHosts = () => spawnSync("unshare", [...NAMESPACES, "ip", "link"]).status === 0;

/**
 * Stands in for ssh. It starts from the mounts of the holder, which is process 1 here. Each host has its own name and
 * shared memory, and all but host0 see `hidden` empty and read-only.
 */
const shellOn = (hidden) => `#!/bin/sh
host=$1; shift
exec nsenter --target 1 --mount ip netns exec $host unshare --uts --ipc sh -ec "
  hostname $host
  mount -t tmpfs none /dev/shm
  [ $host = host0 ] || mount -t tmpfs -o ro none '${hidden}'
  cd /
  "'eval "$*"' sh "$@"
`;

/** A host's link leads to the bridge, or to a filter that holds each frame for `delay` milliseconds on the way there. */
function plug(host, delay) {
  if (delay === undefined) return `ip link set link${host} master switch`;
  return `
    ip link add near${host} up type bridge
    for tap in inner${host} outer${host}; do ip tuntap add $tap mode tap; ip link set $tap up; done
    ip link set link${host} master near${host}
    ip link set inner${host} master near${host}
    ip link set outer${host} master switch
    vde_switch --daemon --hub --tap inner${host} --sock /run/hub${host} </dev/null >/dev/null 2>&1
    setsid -f sh -c 'sleep infinity | wirefilter -v /run/hub${host}:tap://outer${host} -d LR${delay}' </dev/null >/dev/null 2>&1`;
}

const addHost = (host, delay) => `
  ip netns add host${host}
  ip link add link${host} up type veth peer name eth0 netns host${host}
  ip -n host${host} address add ${addressOf(host)}/24 dev eth0
  ip -n host${host} link set eth0 up
  ip -n host${host} link set lo up
  echo "${addressOf(host)} host${host}" >>/run/hosts
  ${plug(host, delay)}`;

// prettier-ignore
const OVER_TCP = Object.entries({
  plm_rsh_agent: "/run/on", plm_rsh_no_tree_spawn: 1, orte_tmpdir_base: "/dev/shm", mpi_yield_when_idle: 1,
  pml: "ob1", btl: "self,tcp", btl_tcp_if_include: "eth0", oob_tcp_if_include: "eth0",
}).flatMap(([name, value]) => ["--mca", name, String(value)]);

/** Calls `work` with `count` hosts, numbered from 0. `delay` is one way, from host to host, in whole milliseconds. */
export async function withHosts({ count, hidden, delay }, work) {
  const holder = spawn("unshare", [...NAMESPACES, "sh", "-c", "mount -t tmpfs none /run && echo && read line"]);
  const ended = once(holder, "close");
  const isReady = await Promise.race([once(holder.stdout, "data").then(() => true), ended.then(() => false)]);
  if (!isReady) throw new Error("This process may not make namespaces. Run it as root.");
  const inside = ["nsenter", `-t${holder.pid}`, "--net", "--mount", `--pid=/proc/${holder.pid}/ns/pid_for_children`];
  const shell = (script, input) => {
    const { status, stdout, stderr } = spawnSync(inside[0], [...inside.slice(1), "sh", "-ec", script], { input });
    if (status !== 0) throw new Error(`A command on the hosts failed: ${stderr}`);
    return stdout.toString();
  };
  const on = (host, command) => [...inside, "/run/on", `host${host}`, ...command.map((word) => `'${word}'`)];
  try {
    shell("cat >/run/on; chmod +x /run/on", shellOn(hidden));
    shell(`
      ip link add switch up type bridge
      echo "127.0.0.1 localhost" >/run/hosts
      mount --bind /run/hosts /etc/hosts
      ${Array.from({ length: count }, (_, host) => addHost(host, delay)).join("\n")}`);
    return await work({
      on,
      /** The words that start `command` in the folder `cwd` of host `from`, with one process on each of `hosts`. */
      mpirun: (hosts, cwd, command, from = hosts[0]) =>
        on(from, [
          // A signal from outside would reach only nsenter.
          ...["timeout", "--signal=KILL", "300", "env", "-C", cwd],
          ...["mpirun.openmpi", "--allow-run-as-root", "--bind-to", "none", "--map-by", "seq"],
          ...[...OVER_TCP, "--host", hosts.map((host) => `host${host}`).join(), ...command],
        ]),
      /** No reset is sent: the others hear nothing more. */
      cut: (host) => void shell(`ip link set link${host} down`),
      /** What the host has put on the wire so far, headers and acknowledgements too. */
      sentBy(host) {
        const [{ stats64 }] = JSON.parse(shell(`ip -n host${host} -json -statistics link show eth0`));
        return stats64.tx.bytes;
      },
      /** The names of the processes on a host. */
      running: (host) =>
        shell(`for pid in $(ip netns pids host${host}); do cat /proc/$pid/comm || true; done`)
          .split("\n")
          .filter(Boolean),
    });
  } finally {
    holder.stdin.end();
    await ended;
  }
}
