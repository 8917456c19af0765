using Surrogate.Solvers;

namespace Surrogate.Inference;

/// <summary>Ranges as a model file holds them.</summary>
internal static class StoredRanges
{
    public static void Write(BinaryWriter writer, SystemRanges r)
    {
        ReadOnlySpan<Interval> spans =
        [
            r.Classes,
            r.Servers,
            r.Buffer,
            r.Load,
            r.ArrivalScv,
            r.ArrivalSkewnessFactor,
            r.Lag1,
            r.Decay,
            r.ServiceScv,
            r.ServiceSkewnessFactor,
            r.Join,
        ];
        foreach (var (low, high) in spans)
        {
            writer.Write(low);
            writer.Write(high);
        }

        writer.Write(r.UnlimitedShare);
        writer.Write(r.ServiceSpread);
        writer.Write(r.RateSpread);
        writer.Write((int)r.Profile);
        writer.Write((int)r.ServiceShapes);
        writer.Write((int)r.GapShapes);
        writer.Write(r.EqualPriorityShare);
        writer.Write(r.LeastWorkShare);
        writer.Write(r.LeastStaffingMargin);
        writer.Write(r.Patience is not null);
        if (r.Patience is var (share, mean, scv, shapes))
        {
            foreach (double number in (ReadOnlySpan<double>)[share, mean.Low, mean.High, scv.Low, scv.High])
            {
                writer.Write(number);
            }

            writer.Write((int)shapes);
        }
    }

    public static SystemRanges Read(BinaryReader reader, bool withShapes)
    {
        var ranges = new SystemRanges
        {
            Classes = Next(),
            Servers = Next(),
            Buffer = Next(),
            Load = Next(),
            ArrivalScv = Next(),
            ArrivalSkewnessFactor = Next(),
            Lag1 = Next(),
            Decay = Next(),
            ServiceScv = Next(),
            ServiceSkewnessFactor = Next(),
            Join = Next(),
            UnlimitedShare = reader.ReadDouble(),
            ServiceSpread = reader.ReadDouble(),
            RateSpread = reader.ReadDouble(),
            Profile = (ClassProfile)reader.ReadInt32(),
        };
        return withShapes
            ? ranges with
            {
                ServiceShapes = (ShapeFamilies)reader.ReadInt32(),
                GapShapes = (ShapeFamilies)reader.ReadInt32(),
                EqualPriorityShare = reader.ReadDouble(),
                LeastWorkShare = reader.ReadDouble(),
                LeastStaffingMargin = reader.ReadDouble(),
                Patience = reader.ReadBoolean()
                    ? new(reader.ReadDouble(), Next(), Next(), (ShapeFamilies)reader.ReadInt32())
                    : null,
            }
            : ranges;

        Interval Next() => new(reader.ReadDouble(), reader.ReadDouble());
    }
}
