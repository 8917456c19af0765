using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Surrogate.Formats;

/// <summary>
/// Writes a finite double with the fewest digits that read back exactly. The framework's formatter would cost more than
/// the prediction that it prints, so usual sizes take a path in exact integer arithmetic, with few branches.
/// </summary>
internal static class ShortestDigits
{
    /// <summary>The room that is needed. Whole blocks are written, and some reach past the number's end.</summary>
    public const int Room = 48;

    private const ulong Zeros = 0x3030_3030_3030_3030;
    private const ulong EightDigits = 100_000_000;

    private static readonly ulong[] PowersOfFive = Powers();

    /// <returns>The number's length.</returns>
    public static int Write(double value, Span<byte> text)
    {
        ulong bits = BitConverter.DoubleToUInt64Bits(value);
        if (bits == 0)
        {
            text[0] = (byte)'0';
            return 1;
        }

        // Here the powers of five fit 64 bits, and no boundary between two doubles falls on a whole number below.
        if (value is not (>= 1e-10 and < 1e15))
        {
            value.TryFormat(text, out int written, default, CultureInfo.InvariantCulture);
            return written;
        }

        ulong fraction = bits & ((1UL << 52) - 1);
        ulong quarters = 4 * (fraction | 1UL << 52);
        int lastBit = (int)(bits >> 52) - 1075;

        // Times 10^places, the whole numbers from low to high all read back as the value. There are from one to ten,
        // so at most one ends in 0, and that is the shortest.
        int places = -((lastBit * 315653 - (fraction == 0 ? 131008 : 0)) >> 20);
        int shift = 2 - lastBit - places;
        ulong five = PowersOfFive[places];
        ulong low = Scale(quarters - (fraction == 0 ? 1UL : 2UL), five, shift) + 1;
        ulong high = Scale(quarters + 2, five, shift);
        ulong nearest = Math.Max(low, (Scale(quarters, five, shift - 1) + 1) / 2);
        ulong round = high / 10 * 10;
        ulong digits = round >= low ? round : nearest;
        int missing = digits < EightDigits * EightDigits ? 1 : 0;
        return Lay(digits * (ulong)(1 + 9 * missing), 17 - missing - places, text);
    }

    private static ulong Scale(ulong number, ulong factor, int shift) =>
        (Math.BigMul(number, factor, out ulong low) << (64 - shift)) | (low >> shift);

    /// <summary>
    /// Writes 17 digits, less the zeros at their end, with <paramref name="whole"/> before the point.
    /// </summary>
    private static int Lay(ulong digits, int whole, Span<byte> text)
    {
        ulong upper = digits / EightDigits;
        ulong first = upper / EightDigits;
        ulong middle = Spread(upper - first * EightDigits);
        ulong last = Spread(digits - upper * EightDigits);
        int length =
            17
            - BitOperations.LeadingZeroCount(last) / 8
            - (last == 0 ? BitOperations.LeadingZeroCount(middle) / 8 : 0);
        var rest = Vector128.Create(middle + Zeros, last + Zeros).AsByte();
        if (whole is <= 0 and > -5)
        {
            BinaryPrimitives.WriteUInt64LittleEndian(text, Zeros - (('0' - '.') << 8));
            text[2 - whole] = (byte)('0' + first);
            rest.CopyTo(text[(3 - whole)..]);
            return length + 2 - whole;
        }

        // The digits after the point are the same ones again, a place further on.
        int point = Math.Max(1, whole);
        text[0] = (byte)('0' + first);
        rest.CopyTo(text[1..]);
        text[point] = (byte)'.';
        Vector128
            .ShuffleNative(
                rest,
                (Vector128<byte>.Indices + Vector128.Create((byte)(point - 1))) & Vector128.Create((byte)15)
            )
            .CopyTo(text[(point + 1)..]);
        length = length > point ? length + 1 : point;
        if (whole > 0)
        {
            return length;
        }

        text[length] = (byte)'E';
        text[length + 1] = (byte)'-';
        text[length + 2] = (byte)('0' + (1 - whole) / 10);
        text[length + 3] = (byte)('0' + (1 - whole) % 10);
        return length + 4;
    }

    // Gives each of eight digits a byte, the first the lowest. It halves the groups, and divides all at once.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Spread(ulong number)
    {
        ulong fours = number / 10_000;
        fours |= (number - fours * 10_000) << 32;
        ulong twos = (fours * 10486 >> 20) & 0x7F_0000_007F;
        twos |= (fours - twos * 100) << 16;
        ulong tens = (twos * 103 >> 10) & 0xF_000F_000F_000F;
        return tens | (twos - tens * 10) << 8;
    }

    private static ulong[] Powers()
    {
        ulong[] powers = new ulong[28];
        for (int i = 0; i < powers.Length; i++)
        {
            powers[i] = i == 0 ? 1 : 5 * powers[i - 1];
        }

        return powers;
    }
}
