using System.Globalization;
using System.Text;

namespace Surrogate.Formats.Tests;

public class ShortestDigitsTests
{
    [Theory]
    [InlineData(0, "0")]
    [InlineData(0.1, "0.1")]
    [InlineData(1500, "1500")]
    [InlineData(12.25, "12.25")]
    [InlineData(0.000012, "0.000012")]
    [InlineData(1.5e-7, "1.5E-07")]
    [InlineData(1e-10, "1E-10")]
    [InlineData(-2.5e-300, "-2.5E-300")]
    public void Round_numbers_stay_round(double value, string expected) => Assert.Equal(expected, Write(value));

    [Fact]
    public void Every_number_reads_back_exactly_in_as_few_digits_as_the_framework_needs()
    {
        var edges = Enumerable
            .Range(-40, 95)
            .Select(i => Math.ScaleB(1, i))
            .Concat(Enumerable.Range(-12, 30).Select(i => Math.Pow(10, i)));
        var drawn = Seeded
            .LogUniform(1e-11, 1e16)
            .Draw(100_000)
            .SelectMany(value => new[] { value, (float)value, Math.Round(value, 3) });
        foreach (
            double value in edges
                .SelectMany(edge => new[] { Math.BitDecrement(edge), edge, Math.BitIncrement(edge) })
                .Concat(drawn)
        )
        {
            string text = Write(value);
            string usual = value.ToString(CultureInfo.InvariantCulture);
            Assert.Equal(value, double.Parse(text, CultureInfo.InvariantCulture));

            // For a few powers of two, such as 2^-25, the framework drops a digit that is needed.
            Assert.True(
                Digits(text) <= Digits(usual) || double.Parse(usual, CultureInfo.InvariantCulture) != value,
                text
            );
        }
    }

    private static int Digits(string text) =>
        text.Split('E')[0].Replace(".", "", StringComparison.Ordinal).Trim('0').Length;

    private static string Write(double value)
    {
        byte[] text = new byte[ShortestDigits.Room];
        return Encoding.ASCII.GetString(text, 0, ShortestDigits.Write(value, text));
    }
}
