namespace Surrogate.DataGen;

/// <summary>Everything that fixes a dataset's rows, whether of queues or of a template's systems.</summary>
/// <param name="Seed">Fixes the systems and their simulations.</param>
/// <param name="Customers">The shortest simulation; noisy and held-out systems get multiples of it.</param>
internal abstract record Recipe(ulong Seed, long Customers);

/// <summary>A system of any dataset.</summary>
/// <param name="Number">Its place in the dataset, from 0.</param>
/// <param name="Split">What it is kept for.</param>
internal abstract record Labelled(long Number, Split Split);
