using System.Runtime.InteropServices;

namespace Surrogate.Formats;

/// <summary>
/// Requests as they are read, and their way into order of arrival. It grows in blocks, so that nothing is copied twice.
/// </summary>
internal sealed class RequestList
{
    public const int Most = 200_000_000;

    private const int BlockBits = 16;
    private const int Block = 1 << BlockBits;

    // Fewer that share a stamp, or a smaller share of all, may well have come together.
    private const int FewestShared = 20;
    private const double LeastShared = 0.05;

    private static readonly long[] Ticks =
    [
        .. new[] { 3600, 1800, 900, 300, 60, 10, 1, 0.1, 0.01, 1e-3, 1e-4, 1e-5, 1e-6 }.Select(Nanoseconds),
    ];

    private const long Unserved = -1;

    private readonly List<Request[]> blocks = [];
    private readonly List<double[]?> waitBlocks = [];

    public int Count { get; private set; }

    /// <summary>
    /// The finest step of the stamps in nanoseconds, once <see cref="ToLog"/> has run; 0 for under a microsecond.
    /// </summary>
    public long Tick { get; private set; }

    /// <summary>How many requests <see cref="ToLog"/> spread over their tick.</summary>
    public int Spread { get; private set; }

    /// <summary>How many left unserved.</summary>
    public int Abandoned { get; private set; }

    /// <summary>Whether there are several, and all have the same stamp, once <see cref="ToLog"/> has run.</summary>
    public bool ShareOneStamp { get; private set; }

    public static long Nanoseconds(double seconds) => (long)Math.Round(seconds * RequestLog.PerSecond);

    /// <summary>
    /// The request arrives <paramref name="shift"/> after its <paramref name="stamp"/>, and has no
    /// <paramref name="service"/> if it left unserved. These are in nanoseconds, and a measured wait in seconds.
    /// </summary>
    public void Add(long stamp, long shift, long? service, int kind, double? wait)
    {
        if (Count % Block == 0)
        {
            blocks.Add(new Request[Block]);
            waitBlocks.Add(null);
        }

        if (wait is { } measured)
        {
            (waitBlocks[^1] ??= [.. Enumerable.Repeat(double.NaN, Block)])[Count % Block] = measured;
        }

        Abandoned += service is null ? 1 : 0;
        At(Count++) = new()
        {
            Stamp = stamp,
            Shift = shift,
            Service = service ?? Unserved,
            Kind = (byte)kind,
        };
    }

    /// <param name="classes">The log's classes.</param>
    /// <param name="positions">Each kind's position among them.</param>
    /// <param name="spread">Whether coarse stamps are spread.</param>
    /// <param name="first">The first arrival, from which the log's times count.</param>
    public RequestLog ToLog(LogClass[] classes, byte[] positions, bool spread, out long first)
    {
        long[] times = new long[Count];
        int[] order = new int[Count];
        for (int i = 0; i < Count; i++)
        {
            times[i] = At(i).Stamp;
            order[i] = i;
        }

        Sort(times, order);
        Tick = Array.Find(Ticks, tick => Array.TrueForAll(times, time => (time - times[0]) % tick == 0));
        ShareOneStamp = Count > 1 && times[0] == times[^1];
        int shared = Runs(times).Sum(run => run.Length);
        if (spread && Tick > 0 && shared >= Math.Max(FewestShared, LeastShared * Count))
        {
            SpreadOverTick(times);
            Spread = shared;
        }

        for (int i = 0; i < Count; i++)
        {
            times[i] += At(order[i]).Shift;
        }

        Sort(times, order);
        first = times[0];
        long[] services = new long[Count];
        byte[] kinds = new byte[Count];
        for (int i = 0; i < Count; i++)
        {
            times[i] = times[i] - first;
            services[i] = At(order[i]).Service;
            kinds[i] = positions[At(order[i]).Kind];
        }

        double[] waits = waitBlocks.TrueForAll(block => block is null)
            ? []
            : Array.ConvertAll(order, index => waitBlocks[index >> BlockBits]?[index % Block] ?? double.NaN);
        bool[] abandoned = Abandoned == 0 ? [] : Array.ConvertAll(services, service => service == Unserved);
        blocks.Clear();
        waitBlocks.Clear();
        if (Abandoned > 0)
        {
            DrawServices(services, kinds);
        }

        return new(times, services, kinds, classes) { Abandoned = abandoned, MeasuredWaits = waits };
    }

    // With other servers, a request that left might have been served. It gets the service of one that was, of its
    // class.
    private static void DrawServices(long[] services, byte[] kinds)
    {
        int[] served = [.. Enumerable.Range(0, services.Length).Where(request => services[request] != Unserved)];
        var ofKind = served.GroupBy(request => kinds[request]).ToDictionary(kind => kind.Key, kind => kind.ToArray());
        var random = new ScalarRandom(2);
        for (int request = 0; request < services.Length; request++)
        {
            if (services[request] == Unserved)
            {
                int[] alike = ofKind.GetValueOrDefault(kinds[request], served);
                services[request] = services[alike[(int)(random.Uniform() * alike.Length)]];
            }
        }
    }

    // Ties keep the order of their rows.
    private static void Sort(long[] times, int[] order)
    {
        int inOrder = 1;
        while (inOrder < times.Length && times[inOrder - 1] <= times[inOrder])
        {
            inOrder++;
        }

        if (inOrder < times.Length)
        {
            Array.Sort(times, order);
            foreach (var (start, length) in Runs(times))
            {
                Array.Sort(order, start, length);
            }
        }
    }

    // Stretches of two or more equal times.
    private static IEnumerable<(int Start, int Length)> Runs(long[] times)
    {
        for (int start = 0, end = 1; start < times.Length; start = end++)
        {
            while (end < times.Length && times[end] == times[start])
            {
                end++;
            }

            if (end - start > 1)
            {
                yield return (start, end - start);
            }
        }
    }

    // At random with a fixed seed: even spacing would be as false a calm as the shared stamp is a false burst.
    private void SpreadOverTick(long[] times)
    {
        var random = new ScalarRandom(1);
        foreach (var (start, length) in Runs(times))
        {
            foreach (ref long time in times.AsSpan(start, length))
            {
                time += (long)(random.Uniform() * Tick);
            }

            Array.Sort(times, start, length);
        }
    }

    private ref Request At(int index) => ref blocks[index >> BlockBits][index & (Block - 1)];

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private struct Request
    {
        public long Stamp;
        public long Shift;
        public long Service;
        public byte Kind;
    }
}
