using System.Globalization;

namespace Surrogate.Application;

/// <summary>A number in a system's file, in that system's unit of time.</summary>
/// <param name="Number">Converted to that unit.</param>
/// <param name="Unit">What must follow it in a file, such as <c>s</c> or <c>/s</c>; empty for a bare number.</param>
internal readonly record struct Amount(double Number, string Unit)
{
    /// <summary>Null where the value is no number, time or rate.</summary>
    /// <param name="node">The value.</param>
    /// <param name="system">Gives the unit of time.</param>
    public static Amount? Of(Node? node, Node system)
    {
        if (node?.Kind is not (NodeKind.Number or NodeKind.Text))
        {
            return null;
        }

        if (node.IsNumber(out double bare))
        {
            return new(bare, "");
        }

        if (Quantity.Parse(node.Text) is not { } typed)
        {
            return node.Text.Contains(':', StringComparison.Ordinal)
                ? Read(scale => scale.ReadTimeOrZero(node), "")
                : null;
        }

        return typed.Unit is ['/', ..]
            ? Read(scale => typed.Number == 0 ? 0 : scale.ReadRate(node), "/")
            : Read(scale => scale.ReadTimeOrZero(node), "") ?? Read(scale => scale.ReadRate(node), "/");

        Amount? Read(Func<TimeScale, double> read, string per)
        {
            try
            {
                var scale = new TimeScale(system);
                return new(read(scale), per + (scale.Unit ?? TimeUnit.Second).Symbol);
            }
            catch (InputException)
            {
                return null;
            }
        }
    }

    public Node ToNode(long line) =>
        Unit.Length == 0
            ? new(NodeKind.Number, line) { Number = Number }
            : new(NodeKind.Text, line) { Text = Number.ToString(CultureInfo.InvariantCulture) + Unit };
}
