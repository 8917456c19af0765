using System.Runtime.InteropServices;

namespace Surrogate.Cli;

internal static class Program
{
    private static readonly TimeSpan TimeToTidyUp = TimeSpan.FromMilliseconds(500);

    private static int Main(string[] args)
    {
        StartupWarmUp.Start(args);

        // Nothing here is disposed: a signal may arrive until the process is gone.
        var stop = new CancellationTokenSource();
        var finished = new ManualResetEventSlim();

        // The signal still ends the process once this returns, so that a shell's loop stops too.
        void Interrupt(PosixSignalContext context)
        {
            stop.Cancel();
            finished.Wait(TimeToTidyUp);
        }

        var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
        int status = Tool.Run(args, Terminal.OfProcess(), stop.Token);
        finished.Set();
        if (stop.IsCancellationRequested)
        {
            Thread.Sleep(TimeToTidyUp);
        }

        GC.KeepAlive(interrupt);
        GC.KeepAlive(terminate);
        return status;
    }
}
