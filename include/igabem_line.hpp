// The part of igabem.hpp, which is the header to include, that has transmission lines.
#ifndef IGABEM_LINE_HPP
#define IGABEM_LINE_HPP

#include "igabem.hpp"

namespace igabem {

struct LineMatrices {
    Matrix resistance, inductance, conductance, capacitance;
};
struct LineModes {
    Reals permittivities;
    Matrix voltages, impedances;
};
struct LinePair {
    std::array<double, 4> impedances; ///< Odd, even, differential and common.
    std::array<double, 2> permittivities; ///< Odd and even.
};

/// In SI, for one metre. Row 0 of its matrices is conductor 1.
struct TransmissionLine : detail::Owner<igabem_line, igabem_line_free> {
    using Owner::Owner;
    Index size() const { return detail::result<Index>(igabem_line_size, get()); }
    LineMatrices matrices(double frequency) const {
        LineMatrices own{square(), square(), square(), square()};
        detail::check(igabem_line_matrices(get(), frequency, size() * size(), own.resistance.entries.data(),
                                           own.inductance.entries.data(), own.conductance.entries.data(),
                                           own.capacitance.entries.data()));
        return own;
    }
    LineModes modes() const {
        LineModes own{detail::room<double>(size()), square(), square()};
        detail::check(igabem_line_modes(get(), size() * size(), own.permittivities.data(), own.voltages.entries.data(),
                                        own.impedances.entries.data()));
        return own;
    }
    LinePair pair(Index first = 0, Index second = 1) const {
        LinePair own;
        detail::check(igabem_line_pair(get(), first, second, own.impedances.data(), own.permittivities.data()));
        return own;
    }
    void write_touchstone(const std::string &path, double length, const Reals &frequencies,
                          double impedance = 50) const {
        detail::check(igabem_line_write_touchstone(get(), path.c_str(), length, detail::size(frequencies),
                                                   frequencies.data(), impedance));
    }

  private:
    Matrix square() const { return Matrix(size(), size()); }
};

/// `conductor` has that of each curve or -1, and conductor 0 is the reference. Each has a `conductivity` in S/m.
inline TransmissionLine transmission_line(const Problem &problem, const Indices &conductor, const Reals &conductivity,
                                          double metres, const Options &options = Options()) {
    igabem_line *raw;
    const igabem_status status =
        igabem_problem_line(problem.get(), detail::size(conductor), conductor.data(), options.get(),
                            detail::size(conductivity), conductivity.data(), metres, &raw);
    return detail::deliver(status, raw != nullptr, TransmissionLine(raw));
}

} // namespace igabem

#endif
