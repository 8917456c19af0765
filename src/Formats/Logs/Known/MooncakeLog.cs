namespace Surrogate.Formats;

/// <summary>It holds counts of tokens and no durations, so --duration must name one.</summary>
internal static class MooncakeLog
{
    public static LogFormat Format { get; } =
        new("a Mooncake trace", "a `timestamp` from 0, `input_length` and `output_length`")
        {
            Recognises = table =>
                table.Header is { Count: <= 4 }
                && table.Has("input_length", "output_length")
                && table.Find("timestamp") is { } stamp
                && table.ContentOf(stamp) == Content.Number
                && table.IsWhole(stamp),
            Stamps = [StampField.Arrival("timestamp", TimeUnit.Millisecond)],
        };
}
