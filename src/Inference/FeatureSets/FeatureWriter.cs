using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Surrogate.Solvers;

namespace Surrogate.Inference.FeatureSets;

/// <summary>
/// Fills a row. Each feature is asinh(value / scale): linear within its scale, and logarithmic beyond.
/// </summary>
/// <param name="row">What to fill.</param>
/// <param name="names">
/// If given, it gets each feature's name. The list of names thus comes from the code that gives the values.
/// </param>
internal ref struct FeatureWriter(Span<float> row, List<string>? names)
{
    private readonly Span<float> row = row;
    private int count;

    /// <summary>What the next features describe, and so the first part of their names.</summary>
    public string Group { get; set; } = "";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(string name, double value, double scale)
    {
        row[count++] = (float)(value * (1 / scale));
        if (names is not null)
        {
            Record(names, Group, name, 1);
        }
    }

    public void Add(string name, bool flag) => Add(name, flag ? 1 : 0, 1);

    /// <summary>Adds a feature for each lane, named <c>name[0]</c> and so on.</summary>
    public void Add(string name, Vector256<float> values, float scale)
    {
        (values * (1 / scale)).CopyTo(row[count..]);
        count += Vector256<float>.Count;
        if (names is not null)
        {
            Record(names, Group, name, Vector256<float>.Count);
        }
    }

    /// <summary>Takes every asinh at once. The row must be full, and a whole number of vectors long.</summary>
    public readonly void Finish()
    {
        if (count != row.Length)
        {
            throw new InvalidOperationException($"{count} features were written to a row of {row.Length}.");
        }

        foreach (ref var values in MemoryMarshal.Cast<float, Vector256<float>>(row))
        {
            values = VectorMath.Asinh(values);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Record(List<string> names, string group, string name, int lanes)
    {
        for (int lane = 0; lane < lanes; lane++)
        {
            names.Add(lanes == 1 ? $"{group}.{name}" : $"{group}.{name}[{lane}]");
        }
    }
}
