using System.Globalization;

namespace Surrogate.Formats;

/// <summary>
/// A number as it was typed, with whatever unit follows it: <c>ms</c>, <c>/min</c>, <c>%</c> or none.
/// </summary>
internal readonly record struct Quantity(double Number, string Unit)
{
    /// <summary>Null unless the text is a number, alone or before something that may be a unit.</summary>
    public static Quantity? Parse(string text)
    {
        text = FullWidth.Fold(text).Trim();
        for (int end = Math.Min(text.Length, 40); end > 0; end--)
        {
            if (NodeValues.TryParseNumber(text.AsSpan(0, end), out double number))
            {
                string unit = text[end..].Trim();
                return unit is "" or ['/' or '%', ..] || char.IsLetter(unit[0]) ? new(number, unit) : null;
            }
        }

        return null;
    }

    /// <summary>A share from 0 to 1, typed as <c>0.8</c> or <c>80%</c>; null for anything else.</summary>
    public static double? ParseShare(string text) =>
        Parse(text) switch
        {
            { Unit: "", Number: >= 0 and <= 1 and var share } => share,
            { Unit: "%", Number: >= 0 and <= 100 and var percent } => Tidy(percent / 100),
            _ => null,
        };

    /// <summary>The same time or rate in the unit of a system's results; null where the unit is neither's.</summary>
    public double? In(Node system)
    {
        if (Unit.Length == 0)
        {
            return Number;
        }

        try
        {
            var scale = new TimeScale(system);
            var one = new Node(NodeKind.Text, 0) { Text = $"1 {Unit}" };
            return Tidy(Number * (TimeUnit.Find(Unit) is null ? scale.ReadRate(one) : scale.ReadTime(one)));
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Drops the last digits of a sum or product, so that three steps of 0.1 are 0.3.</summary>
    public static double Tidy(double number) =>
        double.Parse(number.ToString("g14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public override string ToString() =>
        Number.ToString(CultureInfo.InvariantCulture)
        + (Unit.StartsWith("per ", StringComparison.OrdinalIgnoreCase) ? " " : "")
        + Unit;
}
