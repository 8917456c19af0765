using System.Text;
using CsCheck;

namespace Surrogate;

/// <summary>Seeded fuzzing: damages good input in the ways that hands, editors and transfers do.</summary>
internal static class Mutations
{
    private static readonly byte[][] Pieces =
    [
        .. (
            "\n|\r|\t| |,|;|:|: |- |.|\"|'|`|```\n|{|}|[|]|(|)|#|&a |*a|<<: |!|%|/|\\|=|---\n|\0|\u00A0|\uFEFF|\uFFFE|"
            + "１|：|（|😀|"
            + "0|-1|1e308|1e-320|99999999999999999999|2147483648|NaN|.inf|null|true|"
            + "24:00|:60|-00:00|ms|/s|\\ud800|"
            + "classes.9.|.0|Total"
        )
            .Split('|')
            .Append("|")
            .Select(Encoding.UTF8.GetBytes),
    ];

    /// <summary>
    /// Fails on any exception but a <typeparamref name="TClear"/>, and shows the input that caused it.
    /// </summary>
    public static void AssertHandled<TClear>(IReadOnlyList<byte[]> seeds, int count, Action<byte[]> read)
        where TClear : Exception
    {
        var random = new PCG(1, 1);
        int refused = 0;
        for (int i = 0; i < count; i++)
        {
            byte[] input = Damage(seeds[i % seeds.Count], random);
            var error = Record.Exception(() => read(input));
            if (error is not (null or TClear))
            {
                Assert.Fail($"case {i}: {error}\n{Encoding.UTF8.GetString(input)}");
            }

            refused += error is null ? 0 : 1;
        }

        // Otherwise the damage is too slight or too heavy to show anything.
        Assert.InRange(refused, 1, count - 1);
    }

    public static void AssertHandled<TClear>(IReadOnlyList<string> seeds, int count, Action<string> read)
        where TClear : Exception =>
        AssertHandled<TClear>(
            [.. seeds.Select(Encoding.UTF8.GetBytes)],
            count,
            bytes => read(Encoding.UTF8.GetString(bytes))
        );

    private static byte[] Damage(byte[] seed, PCG random)
    {
        int Below(int limit) => (int)random.Next((uint)Math.Max(1, limit));

        byte[] bytes = seed;
        for (int edits = 1 + Below(3); edits > 0; edits--)
        {
            int start = Below(bytes.Length);
            int end = Math.Min(bytes.Length, start + 1 + Below(1 << Below(5)));
            byte[] piece = Pieces[Below(Pieces.Length)];
            int elsewhere = Below(bytes.Length);
            bytes = Below(12) switch
            {
                < 3 => [.. bytes[..start], .. piece, .. bytes[start..]],
                < 6 => [.. bytes[..start], .. piece, .. bytes[end..]],
                < 8 => [.. bytes[..start], .. bytes[end..]],
                8 => [.. bytes[..elsewhere], .. bytes[start..end], .. bytes[elsewhere..]],
                < 11 => [.. bytes[..start], (byte)Below(256), .. bytes.Skip(start + 1)],
                _ => bytes[..start],
            };
        }

        return bytes;
    }
}
