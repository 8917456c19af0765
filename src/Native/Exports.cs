using System.Runtime.InteropServices;

namespace Surrogate.Native;

/// <summary>
/// The C interface. A call runs on threads of its own, so its caller can wait in short steps and attend to signals
/// between them. Only the Python package of the same build may rely on it.
/// </summary>
internal static unsafe class Exports
{
    /// <summary>Starts on a copy of a <see cref="Request"/>. Gives a handle, or 0 if there is no room for it.</summary>
    [UnmanagedCallersOnly(EntryPoint = "surrogate_start")]
    public static nint Start(byte* request, int length)
    {
        try
        {
            return GCHandle.ToIntPtr(GCHandle.Alloc(new Call(new ReadOnlySpan<byte>(request, length).ToArray())));
        }
        catch (Exception error) when (error is OutOfMemoryException or TaskSchedulerException)
        {
            return 0;
        }
    }

    /// <summary>The length of the <see cref="Reply"/>, or -1 if it is not ready within the time.</summary>
    [UnmanagedCallersOnly(EntryPoint = "surrogate_wait")]
    public static long Wait(nint call, int milliseconds) => Find(call).Wait(milliseconds)?.Length ?? -1;

    /// <summary>Copies a reply that is ready into a buffer of its length.</summary>
    [UnmanagedCallersOnly(EntryPoint = "surrogate_read")]
    public static void Read(nint call, byte* buffer)
    {
        foreach (byte[] part in Find(call).Wait(0)!.Parts)
        {
            part.CopyTo(new Span<byte>(buffer, part.Length));
            buffer += part.Length;
        }
    }

    /// <summary>Frees the handle, and cancels the call if it still runs.</summary>
    [UnmanagedCallersOnly(EntryPoint = "surrogate_close")]
    public static void Close(nint call)
    {
        Find(call).Dispose();
        GCHandle.FromIntPtr(call).Free();
    }

    private static Call Find(nint call) => (Call)GCHandle.FromIntPtr(call).Target!;
}
