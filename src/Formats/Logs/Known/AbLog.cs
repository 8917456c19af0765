namespace Surrogate.Formats;

/// <summary>Its column <c>wait</c> is the time to the first byte, not a wait in a queue.</summary>
internal static class AbLog
{
    public static LogFormat Format { get; } =
        new("an ApacheBench file", "the header that `ab -g` writes: `starttime seconds ctime dtime ttime wait`")
        {
            Recognises = table => table.Has("seconds", "ctime", "dtime", "ttime"),
            Stamps = [StampField.Arrival("seconds")],
            Services = [new("ttime", TimeUnit.Millisecond)],
        };
}
