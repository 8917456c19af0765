using System.Globalization;
using Surrogate.Inference;

namespace Surrogate.Application;

/// <summary>
/// What one command line or request says of each <see cref="Setting"/>. Values are read alike in every culture, refused
/// with the option's name and range, and null where absent.
/// </summary>
internal abstract class Settings
{
    public static readonly Setting Set = Setting.List(
        "--set",
        "PATH=VALUE",
        "Set any field of the system, such as arrivals.scv=4 or checkout.rate=40/s. May be repeated."
    );

    public static readonly Setting Percentiles = Setting.Text(
        "--percentiles",
        "LIST",
        "Add these percentiles of the wait and the response, such as 90,99.9."
    );

    public static readonly Setting LossLimit = Setting.Number(
        "--loss-limit",
        "SHARE",
        "Flag a class of requests that loses this share or more. Default: 0.1."
    );

    public static readonly Setting Threads = Setting.Whole(
        "--threads",
        "T",
        "How many cores to use. It changes the speed, never a result. Default: all."
    );

    /// <summary>Holds the learned model that the caller chose.</summary>
    public abstract Predictor Predictor { get; }

    public virtual int ThreadCount => (int?)Whole(Threads, 1, 4096) ?? Environment.ProcessorCount;

    /// <summary>Its values in order: none for a flag that is set.</summary>
    public abstract string[]? Find(Setting setting);

    public bool Has(Setting setting) => Find(setting) is not null;

    public string[] List(Setting setting) => Find(setting) ?? [];

    public string? Text(Setting setting) => Find(setting) is [var text] ? text : null;

    /// <summary>The changes of the <see cref="FieldOptions"/>, and then those of a <c>--set</c>.</summary>
    public Override[] Overrides(Setting setting) =>
        [.. FieldOptions.Read(this), .. Array.ConvertAll(List(setting), Override.Parse)];

    /// <summary>What the options change in every system.</summary>
    public Override[] Overrides() =>
        Text(Percentiles) is { } list
            ? [.. Overrides(Set), PercentilesReader.Setting(PercentilesReader.Parse(list, Percentiles.Name))]
            : Overrides(Set);

    public double? Number(Setting setting) =>
        Text(setting) switch
        {
            null => null,
            var text => NodeValues.TryParseNumber(text, out double number)
                ? number
                : throw setting.Refuse(text, "a number, such as 0.05"),
        };

    /// <summary>Takes <c>1e6</c> and <c>1_000_000</c> too.</summary>
    public long? Whole(Setting setting, long least, long most) =>
        Text(setting) switch
        {
            null => null,
            var text => NodeValues.TryParseNumber(text.Replace("_", "", StringComparison.Ordinal), out double number)
            && double.IsInteger(number)
            && number >= least
            && number <= most
                ? (long)number
                : throw setting.Refuse(text, $"a whole number from {Require.Show(least)} to {Require.Show(most)}"),
        };

    public ulong? Seed(Setting setting) =>
        Text(setting) switch
        {
            null => null,
            var text => ulong.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out ulong seed)
                ? seed
                : throw setting.Refuse(text, $"a whole number from 0 to {ulong.MaxValue}"),
        };

    /// <summary>A time, such as <c>30min</c>, <c>ms</c> or a bare number of seconds.</summary>
    public double? Seconds(Setting setting)
    {
        if (Text(setting) is not { } text)
        {
            return null;
        }

        try
        {
            return LoadedTrace
                .Seconds()
                .ReadTime(new(NodeKind.Text, 0) { Text = TimeUnit.Find(text) is null ? text : $"1{text}" });
        }
        catch (InputException error)
        {
            throw new InputException(setting.Name, error.Problem, error);
        }
    }

    /// <summary>
    /// Builds a method's options with the shared ones added. An error names the flag, not the library's property.
    /// </summary>
    public T Build<T>(Func<T> build)
        where T : MethodOptions
    {
        try
        {
            MethodOptions own = build();
            return (T)(own with { LossLimit = Number(LossLimit) ?? own.LossLimit, Threads = ThreadCount });
        }
        catch (InputException error) when (error.Field is [not '-', ..])
        {
            throw new InputException($"--{error.Field}", error.Problem, error);
        }
    }
}
