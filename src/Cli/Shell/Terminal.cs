using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Surrogate.Cli;

/// <summary>The three standard streams, and one status line that never mixes with other text. Thread-safe.</summary>
internal sealed class Terminal(Func<Stream> openInput, Stream output, Stream errors)
{
    private const int DefaultWidth = 120;
    private const int BrokenPipe = 32;
    private const int ConnectionReset = 104;

    private readonly Lock gate = new();
    private readonly byte[] pending = new byte[64 << 10];
    private int pendingLength;
    private int statusLength;

    /// <summary>Whether a person sees standard output as it is written.</summary>
    public bool OutputIsScreen { get; init; }

    /// <summary>The same for standard error.</summary>
    public bool ErrorsAreScreen { get; init; }

    /// <summary>The columns that a report may take.</summary>
    public int Width => OutputIsScreen ? ScreenWidth() : DefaultWidth;

    public static Terminal OfProcess()
    {
        if (OperatingSystem.IsWindows() && !(Console.IsOutputRedirected && Console.IsErrorRedirected))
        {
            Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        }

        return new(StandardInput.Open, OpenOutput(), Console.OpenStandardError())
        {
            OutputIsScreen = !Console.IsOutputRedirected,
            ErrorsAreScreen = !Console.IsErrorRedirected,
        };
    }

    public Stream OpenInput() => openInput();

    /// <summary>
    /// Adds to standard output, which is held back until <see cref="Flush"/> or until there is much of it.
    /// </summary>
    public void Write(ReadOnlySpan<byte> utf8)
    {
        lock (gate)
        {
            if (pendingLength + utf8.Length > pending.Length)
            {
                Flush();
            }

            if (utf8.TryCopyTo(pending.AsSpan(pendingLength)))
            {
                pendingLength += utf8.Length;
            }
            else
            {
                Send(utf8);
            }
        }
    }

    public void Flush()
    {
        lock (gate)
        {
            int length = pendingLength;
            pendingLength = 0;
            if (length > 0)
            {
                Send(pending.AsSpan(0, length));
            }
        }
    }

    /// <summary>
    /// Writes text and a line end to standard output at once. Users' text must be made printable first.
    /// </summary>
    public void Print(string text)
    {
        Write(Encoding.UTF8.GetBytes(text + "\n"));
        Flush();
    }

    /// <summary>Writes one line to standard error, with any control characters spelled out.</summary>
    public void Note(string line)
    {
        lock (gate)
        {
            Flush();
            ClearStatus();
            Tell(Wording.Printable(line) + "\n");
        }
    }

    public void Warn(string message) => Note($"warning: {message}");

    public void Error(string message) => Note($"error: {message}");

    /// <summary>Overwrites the status line. Only for a screen.</summary>
    public void ShowStatus(string status)
    {
        lock (gate)
        {
            status = Wording.Shorten(Wording.Printable(status), ScreenWidth() - 1);
            Tell($"\r{status.PadRight(statusLength)}");
            statusLength = status.Length;
        }
    }

    public void ClearStatus()
    {
        lock (gate)
        {
            if (statusLength > 0)
            {
                Tell($"\r{new string(' ', statusLength)}\r");
                statusLength = 0;
            }
        }
    }

    private static int ScreenWidth()
    {
        try
        {
            return Console.WindowWidth is >= 20 and int width ? width : DefaultWidth;
        }
        catch (IOException)
        {
            return DefaultWidth;
        }
    }

    // The console's stream hides a closed pipe, and the work would go on for nobody. A file stream reports it, but
    // keeps its own position in a real file, and would overwrite what others append there.
    private static Stream OpenOutput()
    {
        if (!OperatingSystem.IsWindows() && Console.IsOutputRedirected)
        {
            var pipe = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!pipe.CanSeek)
            {
                return pipe;
            }
        }

        return Console.OpenStandardOutput();
    }

    private void Send(ReadOnlySpan<byte> utf8)
    {
        if (OutputIsScreen)
        {
            ClearStatus();
        }

        try
        {
            output.Write(utf8);
            output.Flush();
        }
        catch (IOException error)
        {
            throw error.HResult is BrokenPipe or ConnectionReset
                ? new OutputClosedException(error)
                : new IOException($"standard output cannot be written: {error.Message}", error);
        }
    }

    private void Tell(string text)
    {
        try
        {
            errors.Write(Encoding.UTF8.GetBytes(text));
            errors.Flush();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to say so, and the results may still be wanted.
        }
    }
}
