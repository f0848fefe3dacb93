"""cluster.py COMMAND...: runs a command beside a SLURM cluster of two nodes, made for the purpose.

The cluster's settings, state and key are in a temporary folder, and it listens on loopback alone.
"""
import contextlib
import ctypes
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SKIPPED = 77
PR_SET_PDEATHSIG, PR_SET_CHILD_SUBREAPER, CLONE_NEWNET = 1, 36, 0x40000000
libc = ctypes.CDLL(None)

# Each node claims more CPUs than it has, so that all the jobs run at once. A requeued job is held
# until its credential expires, by default for two minutes.
SETTINGS = """\
ClusterName=kinflux
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket,cred_expire=10
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool/%n
TmpFS={folder}/spool/%n
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd-%n.pid
MailProg=/bin/true
MessageTimeout=60
MinJobAge=900
MpiDefault=pmix
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName={host} NodeAddr=127.0.0.1 Port={ports[1]} CPUs=64
NodeName=second NodeHostname=localhost NodeAddr=127.0.0.1 Port={ports[2]} CPUs=64
PartitionName=usual Nodes={host} Default=YES
PartitionName=special Nodes={host}
PartitionName=both Nodes=ALL
"""


def output_of(*command):
    return subprocess.run(command, capture_output=True, text=True, timeout=90).stdout.strip()


def wait_for(what, condition, patience=100, period=0.1):
    deadline = time.monotonic() + patience
    while not (result := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {patience} s for {what}")
        time.sleep(period)
    return result


def descendants(ancestor):
    children = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError, IndexError):
            parent = int(stat.read_bytes().rpartition(b")")[2].split()[1])
            children.setdefault(parent, []).append(int(stat.parent.name))
    family = [ancestor]
    for member in family:
        family += children.get(member, [])
    return family[1:]


def listening_addresses(pids):
    sockets = output_of("ss", "--no-header", "--listening", "--tcp", "--udp", "-np").splitlines()
    return {line.split()[4].rpartition(":")[0] for line in sockets
            if any(f"pid={pid}," in line for pid in pids)}


def leave_the_network():
    """Where it is allowed. mpirun listens on every interface, and no option stops it."""
    if libc.unshare(CLONE_NEWNET) == 0:
        subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
        # With no address but 127.0.0.1, getaddrinfo tells SLURM that there is no IPv4.
        subprocess.run(["ip", "address", "add", "127.0.0.2/8", "dev", "lo"], check=True)


def free_ports():
    with socket.socket() as first, socket.socket() as second, socket.socket() as third:
        for each in (first, second, third):
            each.bind(("127.0.0.1", 0))
        return [each.getsockname()[1] for each in (first, second, third)]


def spawn(*command, **keys):
    """A child that ends with this process, even if that is killed."""
    return subprocess.Popen(command, stdin=subprocess.DEVNULL, **keys,
                            preexec_fn=lambda: libc.prctl(PR_SET_PDEATHSIG, signal.SIGKILL))


def start(folder, log):
    leave_the_network()
    host = socket.gethostname().partition(".")[0]
    settings = SETTINGS.format(host=host, ports=free_ports(), folder=folder)
    (folder / "slurm.conf").write_text(settings)
    (folder / "munge.key").touch(0o600)
    (folder / "munge.key").write_bytes(os.urandom(128))
    for name in ("state", f"spool/{host}", "spool/second"):
        (folder / name).mkdir(parents=True)
    for name in list(os.environ):
        if name.startswith(("SLURM_", "SBATCH_", "SQUEUE_", "SINFO_", "SCANCEL_")):
            del os.environ[name]
    os.environ.update(SLURM_CONF=str(folder / "slurm.conf"), CLUSTER_PID=str(os.getpid()))

    daemons = [spawn("munged", "--foreground", f"--socket={folder}/munge.socket",
                     *(f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")),
                     stdout=log, stderr=log)]

    def alive():
        for daemon in daemons:
            assert daemon.poll() is None, f"{daemon.args[0]} has ended"
        return True

    wait_for("munged", lambda: alive() and (folder / "munge.socket").exists())
    for name, *words in ["slurmctld"], ["slurmd", "-N", host], ["slurmd", "-N", "second"]:
        daemons.append(spawn(name, "-D", *words, stdout=log, stderr=log, cwd=folder))
        addresses = wait_for(name, lambda: alive() and listening_addresses([daemons[-1].pid]))
        assert addresses == {"127.0.0.1"}, f"{name} listens on {addresses}"
    wait_for("the nodes", lambda: alive() and output_of("sinfo", "-h", "-o", "%t") == "idle")


def end_descendants():
    """The daemons and all that they started, which stays ours even when it detaches."""
    while pids := descendants(os.getpid()):
        for pid in pids:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        with contextlib.suppress(ChildProcessError):
            os.wait()


def main(command):
    os.environ["PATH"] += ":/usr/sbin"
    missing = [name for name in ("munged", "slurmctld", "slurmd", "sbatch", "ss", "ip")
               if not shutil.which(name)]
    if missing or os.geteuid() != 0:
        print(f"Skipped: there is no {', '.join(missing)}. Install slurm-wlm, munge and iproute2."
              if missing else "Skipped: only root can start SLURM.")
        return SKIPPED
    endings = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    for number in endings:
        signal.signal(number, lambda number, frame: sys.exit(128 + number))
    libc.prctl(PR_SET_CHILD_SUBREAPER, 1)
    # The path of a socket must be short, and munged wants all to be able to reach its own.
    with tempfile.TemporaryDirectory(prefix="kinflux-slurm-", dir="/tmp") as name:
        folder, status = Path(name), 1
        folder.chmod(0o755)
        try:
            with open(folder / "log", "w") as log:
                start(folder, log)
            status = spawn(*command).wait()
        finally:
            for number in endings:
                signal.signal(number, signal.SIG_IGN)
            end_descendants()
            if status != 0:
                print("The daemons' log:", (folder / "log").read_text()[-6000:], sep="\n")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
