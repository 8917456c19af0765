using System.Globalization;

namespace Surrogate.Cli;

/// <summary>An option with a number, read alike in every culture, and refused with its name and range. Null where it is absent.</summary>
internal sealed class NumberOption : Option<string>
{
    public NumberOption(string name, string placeholder, string description)
        : base(name)
    {
        HelpName = placeholder;
        Description = description;
    }

    public double? Number(ParseResult parsed) => parsed.GetValue(this) switch
    {
        null => null,
        var text => NodeValues.TryParseNumber(text, out double number) ? number : throw Refuse(text, "a number, such as 0.05"),
    };

    /// <summary>Takes <c>1e6</c> and <c>1_000_000</c> too.</summary>
    public long? Whole(ParseResult parsed, long least, long most) => parsed.GetValue(this) switch
    {
        null => null,
        var text => NodeValues.TryParseNumber(text.Replace("_", "", StringComparison.Ordinal), out double number)
            && double.IsInteger(number) && number >= least && number <= most
            ? (long)number
            : throw Refuse(text, $"a whole number from {Require.Show(least)} to {Require.Show(most)}"),
    };

    /// <summary>All cores where it is absent.</summary>
    public int ThreadCount(ParseResult parsed) => (int?)Whole(parsed, 1, 4096) ?? Environment.ProcessorCount;

    public ulong? Seed(ParseResult parsed) => parsed.GetValue(this) switch
    {
        null => null,
        var text => ulong.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out ulong seed)
            ? seed
            : throw Refuse(text, $"a whole number from 0 to {ulong.MaxValue}"),
    };

    private InputException Refuse(string text, string wanted) => new(Name, $"{Wording.Quote(text)} is not allowed; give {wanted}");
}
