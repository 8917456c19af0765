namespace Surrogate.Application;

/// <summary>
/// The options that are short for <c>--set</c> on the field of their name, so that no file is needed.
/// </summary>
internal static class FieldOptions
{
    public static readonly Setting Servers = Setting.Text(
        "--servers",
        "N",
        "How many requests can be served at once: workers, threads or agents."
    );

    public static readonly Setting Buffer = Setting.Text(
        "--buffer",
        "N",
        "How many requests may wait. Any more are turned away. Default: no limit."
    );

    public static readonly Setting[] All =
    [
        Servers,
        Setting.Text("--rate", "RATE", "How often requests arrive, such as 400/s or 90/h."),
        Setting.Text(
            "--service",
            "TIME",
            "How long a request takes when it does not wait: a mean such as 3min, or p50=40ms,p99=600ms."
        ),
        Setting.Text("--calls", "N", "How many calls arrive in each --interval, in place of --rate."),
        Setting.Text("--interval", "TIME", "The time in which the --calls arrive, such as 30min."),
        Buffer,
        Setting.Text("--patience", "TIME", "How long a request waits before it gives up, written like --service."),
        Setting.Text("--replicas", "N", "How many copies of the queue share the traffic, each with its own servers."),
    ];

    public static IEnumerable<Override> Read(Settings given)
    {
        foreach (var option in All)
        {
            if (given.Text(option) is { } text)
            {
                yield return Override.FromOption(option.Name, option.Name[2..], text);
            }
        }
    }

    /// <summary>Where no file is given, an error about a field names the option that would give the field.</summary>
    public static InputException Blame(InputException error) =>
        Array.Find(All, option => option.Name[2..] == error.Field) is { } own ? error.Naming(own.Name) : error;
}
