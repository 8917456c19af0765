using System.Collections;

namespace Surrogate.Solvers;

/// <summary>
/// The figures of a network's nodes, classes or other parts, by position in the network's order or by name.
/// </summary>
/// <typeparam name="T">The figures of one part.</typeparam>
public sealed class MetricsList<T> : IReadOnlyList<T>
    where T : PartMetrics
{
    private readonly T[] parts;

    internal MetricsList(IEnumerable<T> parts) => this.parts = [.. parts];

    /// <inheritdoc/>
    public int Count => parts.Length;

    /// <inheritdoc/>
    public T this[int index] => parts[index];

    /// <summary>A part by its name.</summary>
    /// <exception cref="KeyNotFoundException">None has that name.</exception>
    public T this[string name] =>
        Array.Find(parts, part => part.Name == name)
        ?? throw new KeyNotFoundException(
            $"None is named '{name}'; there are: {string.Join(", ", parts.Select(part => part.Name))}."
        );

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator() => ((IEnumerable<T>)parts).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
