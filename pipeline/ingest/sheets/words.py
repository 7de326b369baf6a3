"""The words of lab forms and theses, in Indonesian and English. Data only; lists are joined by commas.

A heading is compared without regard to case, punctuation and the order of its words, after `SAME_WORDS` have been made
one and `FILLERS` left out. The declared headings are in schemas/sheets.py.
"""

SAME_WORDS = {
    "max": "maks, maksimum, maksimal, maximum, maximal, mak, maxs, maksimun",
    "date": "tanggal, tgl, tanggl",
    "no": "nomor, nomer, number, nr, num",
    "load": "beban, gaya, force, bbn, pembebanan",
    "test": "uji, pengujian, diuji, tes, dites, pengetesan, tested, testing, ditest, pemeriksaan",
    "cast": "cor, dicor, pengecoran, buat, dibuat, pembuatan, cetak, dicetak, pencetakan, casting, made, moulded, "
    "molded, moulding, molding, pour, poured, pouring, produksi, production, manufacture, manufactured, placed, mixed, "
    "tuang, dituang, penuangan, casted, batched, making, prepared, preparation",
    "failure": "hancur, runtuh, pecah, putus, patah, ultimit, ultimate, ult, puncak, peak, crushing, crush, crushed, "
    "breaking, break, fracture, keruntuhan, kehancuran, penghancuran, batas",
    "compression": "tekan, desak, compressive, comp, ditekan",
    "strength": "kuat, kekuatan, tegangan, stress, teg, keteguhan, kokoh",
    "length": "panjang, pjg, pj, len",
    "width": "lebar, lbr, breadth",
    "height": "tinggi, tgi, tng, tgg, ht, hgt",
    "thickness": "tebal, ketebalan, thick, thk, tbl",
    "diameter": "dia, diam, ø, φ",
    "size": "ukuran, dimensi, dimension, dimensions, sizes, uk, dim",
    "mass": "berat, massa, weight, bobot, wt, brt",
    "area": "luas, luasan",
    "age": "umur, usia",
    "code": "kode, kd, id, identitas, identifikasi, identification, label, mark, tanda, notasi, ref, designation",
    "name": "nama",
    "type": "jenis, tipe, macam",
    "specimen": "sampel, sample, spesimen, contoh, specimens, samples, bu",
    "cube": "kubus, cubes",
    "cylinder": "silinder, cylinders, cyl",
    "section": "penampang, tampang, sectional, sect",
    "column": "kolom, col, columns",
    "beam": "balok",
    "wall": "dinding, infill, panel",
    "frame": "portal, rangka",
    "opening": "bukaan, jendela, pintu, ventilasi, window, door, windows, doors, openings",
    "bars": "tulangan, tul, reinforcement, rebar, rebars, penulangan, bar",
    "concrete": "beton",
    "brick": "bata",
    "masonry": "pasangan",
    "clear": "bersih, net, netto, neto",
    "mix": "campuran, mixture, camp",
    "mean": "rerata, average, averages, avg, ave, rataan, rata2, rt2",
    "curing": "perawatan, perendaman, rawat, cured, pemeraman",
}
FILLERS = {
    "specimens": "specimen, of, the, at, on, in, saat, pada, hasil, nilai, value, cube, cylinder, prisma, prism, core, "
    "concrete, mortar, brick, batako, aktual, actual, measured, terukur, mean, total, applied, dalam, ke, dan, and",
    "frames": "specimen, of, the, at, on, in, saat, pada, hasil, nilai, value, measured, terukur, dalam, pengisi, "
    "utama, main, longitudinal, pokok, per",
}
# Beside a word, as in "Luas (A)", these only repeat it.
SYMBOLS = (
    "p, l, t, a, b, c, x, d, h, w, m, f, s, pu, pmax, pmaks, fmax, fc, fci, fcu, σ, ao, a0, lo, l0, do, d0, fy, fm"
)

# Names that no sheet declares stand for cells that are taken apart, or that their neighbours give a meaning.
SYNONYMS = {
    "specimens": {
        "specimen_id": "code, name, code name, code no, code test, no test, cube, cylinder, no cube, no cylinder, "
        "no specimen, no code specimen, no core, no prism, no prisma, no brick, penamaan, marking, reference, "
        "code reference, code no test",
        "serial": "no, no urut, urut, ulangan, replicate, rep, s no, sl no, sr no, s n, sn, item",
        "material": "type material, material test, bahan test, type bahan",
        "test": "type test, test method, metode test",
        "group": "variasi, variation, variant, varian, mix, mix code, mix no, mix name, mix type, mix design, "
        "variasi mix, code variasi, name variasi, type variasi, komposisi, komposisi mix, proporsi, proporsi mix, "
        "perbandingan, perbandingan mix, rasio mix, mix ratio, mix proportion, perlakuan, treatment, batch, batch no, "
        "batch code, series, seri, set, lot, code kelompok, name kelompok, group name, kel, adukan",
        "length_mm": "length, p, a, length bidang, length bidang compression, length bidang geser",
        "width_mm": "width, b, w, width bidang, width bidang compression, width bidang geser",
        "l_mm": "l",
        "height_mm": "height, h, tg",
        "thickness_mm": "thickness, t, depth",
        "diameter_mm": "diameter, d, do, d0, diameter bars, diameter awal, garis tengah",
        "side_mm": "sisi, side, s, rusuk, edge, length sisi, side length, size sisi",
        "size_mm": "size, p x l x t, l x w x h, l x b x h, d x h, d x t, diameter x height, size nominal, "
        "size cetakan, bentuk size, shape size, type size",
        "area_mm2": "area, a, ao, a0, area section, area cross section, cross section, area bidang, area compression, "
        "area bidang compression, area permukaan, area loaded, area bearing, area surface, area alas, area clear, "
        "area section clear, area bidang geser, area geser, area section awal, area efektif, area cross, area contact, "
        "area effective, area compression section, area section compression",
        "mass_g": "mass, w, m, mass kering, mass dry, mass test, mass kering oven, mass oven dry, mass kering udara",
        "cast_date": "date cast, cast, date mix, date sampled, date sampling, tg cast, date adukan, "
        "date pengadukan, date batch, hari date cast, date pengambilan",
        "test_date": "date test, date compression, date failure, date test compression, tg test, "
        "hari date test, date penekanan, date pelaksanaan test",
        "any_date": "date",
        "age_days": "age, age test, age curing, age perawatan, age rencana, hari, days",
        "max_load_kn": "load max, load failure, load max failure, load compression max, load compression failure, "
        "pmax, pmaks, pu, pult, fmax, p max, f max, p failure, load tarik max, load tensile max, load geser max, "
        "load shear max, load belah max, load max test",
        "reported_strength_mpa": "strength, strength compression, strength max, strength failure, fc, f c, fci, fcu, "
        "σ, σb, fm, f m, fb, strength compression max, strength tarik, strength tensile, strength tarik belah, "
        "strength splitting, strength splitting tensile, strength geser, strength shear, fct",
        "span_mm": "span, length span, length bentang, jarak bentang, bentangan, jarak antar tumpuan, "
        "jarak antar perletakan, support span, bentang tumpuan",
        "yield_load_kn": "load leleh, load yield, load luluh, py, p leleh, p yield, load tarik leleh",
        "specified": "mutu, mutu rencana, mutu k, k rencana, mutu rencana k, mutu disyaratkan, mutu pesanan, "
        "strength rencana, strength compression rencana, fc rencana, f c rencana, strength disyaratkan, "
        "strength compression disyaratkan, specified fc, specified f c, specified grade, "
        "specified strength compression, design strength, design strength compression, design grade, design fc, "
        "design f c, required strength, strength class, strength grade, grade k, kelas mutu",
        "gauge_length_mm": "lo, l0, length gauge, length ukur awal",
        "file": "file data, berkas data, file logger, log file, file log",
        "notes": "remark, keterangan tambahan",
    },
    "frames": {
        "frame_id": "code, name, code frame, name frame, no frame, model, code model, name model, no specimen",
        "serial": "no, no urut",
        "kind": "type, type frame, konfigurasi, configuration",
        "series": "programme, program",
        "clear_height_mm": "height wall, height clear, height clear wall, hw, hinf, h clear, h wall",
        "clear_length_mm": "length wall, length clear, length clear wall, width wall, span clear, width clear, lw, "
        "linf, l wall, l clear, bentang wall",
        "wall_thickness_mm": "thickness wall, thickness, t, tw, tinf, t wall, thickness masonry",
        "opening_width_mm": "width opening, b opening, length opening",
        "opening_height_mm": "height opening, h opening",
        "opening_size_mm": "opening, size opening",
        "column_depth_mm": "depth column, h column, hc, thickness column, height section column",
        "column_width_mm": "width column, b column, bc, width section column",
        "column_size_mm": "column, size column, section column, size section column",
        "beam_depth_mm": "depth beam, h beam, hb, height beam, height section beam",
        "beam_width_mm": "width beam, b beam, bb, width section beam",
        "beam_size_mm": "beam, size beam, section beam, size section beam",
        "unit_size_mm": "size brick, size unit",
        "unit_length_mm": "length brick",
        "unit_width_mm": "width brick",
        "unit_height_mm": "height brick, thickness brick",
        "cover_mm": "cover concrete, thickness selimut, thickness selimut concrete",
        "axial_load_kn": "load aksial, load axial, load vertikal, load vertical, load aksial column, load axial column",
        "column_bars": "bars column",
        "beam_bars": "bars beam",
        "fc_mpa": "strength concrete, strength compression concrete, fc concrete, f c concrete",
        "fy_mpa": "strength yield, strength leleh, strength leleh baja, strength leleh bars, fy baja, fy bars, "
        "strength yield steel, fy steel",
        "fm_mpa": "strength masonry, strength compression masonry, strength prism, strength compression prisma, "
        "strength compression masonry brick, strength masonry prism, fm masonry, fm wall",
        "ec_mpa": "modulus concrete, modulus elastisitas concrete",
        "em_mpa": "modulus masonry, modulus elastisitas masonry, modulus elastisitas wall",
        "unit_strength_mpa": "strength brick, strength compression brick, fb",
        "mortar_strength_mpa": "strength mortar, strength compression mortar, fj",
        "peak_load_kn": "load max, load failure, load lateral max, load lateral failure, pmax, pmaks, p max, vmax, "
        "v max, pu, vu, fmax, load geser max, kapasitas lateral, strength lateral, load horizontal max, "
        "p failure, v failure, load horizontal failure, load dorong max, base shear max, lateral capacity",
        "drift_at_peak_pct": "drift failure, drift load max, drift load failure, drift ratio failure",
        "file": "file data, berkas data, file logger, log file, file log",
        "notes": "remark",
    },
}
# These mean their column only where no plainer heading does: Beban beside Beban Hancur is some other load.
VAGUE = {
    "specimens": {
        "specimen_id": "specimen, no specimen, no test, cube, cylinder, no cube, no cylinder, no lab, code lab, "
        "no register, no registrasi, no reg, specimen ke, unit, no unit, code unit, block, no block, code block, "
        "our code, client code",
        "diameter_mm": "diameter nominal",
        "age_days": "curing hari, lama curing hari, masa curing hari, waktu curing hari, curing days, "
        "curing period days, curing time days, curing duration days, maturity days, "
        "waktu test hari, time test days",
        "material": "type, type specimen",
        "specified": "grade, kelas, class, target, target strength, rencana",
        "max_load_kn": "load, p, f, load compression, load test, load tarik, load geser, load belah, load aksial, "
        "bacaan load, pembacaan load, load reading, bacaan dial, pembacaan dial, dial reading, bacaan, pembacaan, "
        "bacaan manometer, pembacaan manometer, bacaan mesin, reading, tekanan, kapasitas load, load capacity, "
        "daya compression, machine reading, gauge reading",
    },
    "frames": {
        "frame_id": "specimen, no specimen",
        "peak_load_kn": "load lateral",
        "fc_mpa": "mutu concrete",
        "fy_mpa": "mutu baja",
    },
}
# A heading that has one of these names what was varied, as Kadar Abu Sekam (%) does.
VARIED = "variasi, kadar, persentase, prosentase, substitusi, penambahan, replacement, content, dosage, dosis"
# Specimens that differ in one of these are not alike. It gives the groups where it parts the rows into sets.
PARTING = (
    "fas, w c, w b, air semen, water cement, perbandingan, komposisi, proporsi, mix, perlakuan, curing, asal, sumber, "
    "source, origin, pemasok, supplier, produsen, pabrik, manufacturer, merek, merk, brand, tungku, kiln, semen, "
    "cement, pasir, sand, agregat, aggregate, admixture, aditif, additive, bahan tambah, serat, fibre, fiber"
)
# So does one of these, unless it is the kind of something harmless, such as a crack.
KINDS = "type, kategori, category, klasifikasi, resep, recipe, formula, metode, method"
# Where a cylinder's diameter was measured. They are numbered in this order.
LEVELS = ("atas, top", "tengah, middle, mid", "bawah, bottom")
# With the unit of a stress, these head the lab's own strength.
RESULT = "hasil, hasil test, result, test result, p a, f a, tekanan, pressure, nilai, compression, resistance"
# A heading made only of these words, with a unit of that quantity, means the column if no other heading does.
LOOSE = {
    "force": (
        "max_load_kn",
        "load, max, failure, compression, strength, test, result, tekanan, besar, besarnya, akhir, final, tertinggi, "
        "terbesar, highest, carried, sustained, recorded, observed, yang, dicapai, tercapai, diterima, ditahan, "
        "bacaan, pembacaan, terbaca, reading, dial, manometer, jarum, alat, mesin, machine, p, f",
    ),
    "area": (
        "area_mm2",
        "area, section, cross, x, csa, l, a, bidang, permukaan, compression, load, loaded, loading, plan, face, bed, "
        "gross, bruto, kotor, nominal, melintang, lintang, test",
    ),
    "stress": (
        "reported_strength_mpa",
        "strength, compression, failure, max, test, fc, f, c, σ, b, bi, ci, ucs, individu, individual, calculated, "
        "computed, hitung, hitungan, perhitungan, terhitung, lab, mutu, tercapai, dicapai, achieved, obtained, yang",
    ),
}
# A heading made only of these says where in the works a specimen's concrete went.
PLACES = (
    "lokasi, location, struktur, structure, structural, elemen, element, member, bagian, part, komponen, component, "
    "pekerjaan, cast, of, in, name, type"
)

# A heading with one of these changes no result.
HARMLESS = (
    "operator, penguji, teknisi, technician, petugas, laboran, oleh, by, paraf, ttd, signature, pemohon, pelanggan, "
    "client, customer, proyek, project, kontraktor, contractor, lokasi, location, struktur, elemen, element, retak, "
    "crack, cracking, pola, pattern, mode, type failure, slump, flow, lapor, laporan, report, terima, diterima, "
    "received, foto, photo, bentuk, shape, mutu, grade, kelas, class, rencana, target, specified, design, required, "
    "syarat, volume, vol, isi, density, densitas, kepadatan, mass type, unit mass, mean, suhu, temperature, temp, "
    "kelembaban, humidity, jam, pukul, time, waktu, mesin, machine, order, harga, biaya, price, air, water, fas, w c, "
    "absorption, penyerapan, konversi, conversion, converted, estimasi, estimated, perkiraan, prediksi, ekivalen, "
    "ekuivalen, equivalent, faktor age, factor age, koefisien age, koreksi age, deviasi, deviation, warna, colour, "
    "color, curing, perawatan, pemasok, supplier, kesimpulan, status, result, h d, l d, h t, rate, kecepatan, "
    "laju, speed, pace, length akhir, length final, length awal, diameter akhir, diameter final, elongation, "
    "perpanjangan, "
    "sengkang, stirrup, stirrups, ties, masuk, bayar, pembayaran, paid, payment, invoice, kirim, dikirim, pengiriman, "
    "delivered, delivery, penerimaan, receipt, surat, terbit, issued, issue, reported, pelaporan, input, entered, "
    "approved, disetujui, pemeriksa, pengawas, pengirim, inspector, shift, capping, cap, truck, truk, ticket, "
    "age alat, code alat, no alat"
)
# A heading or a line with one of these corrects a measurement, or says that the specimen is not a plain one.
CORRECTING = (
    "faktor, factor, koreksi, correction, corrected, terkoreksi, kalibrasi, calibration, calibrated, pengali, "
    "multiplier, konstanta, constant, koefisien, coefficient, tara, tare, lubang, rongga, hole, holes, void, voids, "
    "opening, perkuatan, retrofit, strengthening, plester, plesteran, plaster"
)
# What a gauge showed, which a load beside it was worked out from.
READING = "bacaan, pembacaan, reading, dial, manometer"
# A title that starts with one of these names a group.
GROUP_STARTS = "variasi, variation, mix, komposisi, kelompok, group, batch, kadar, perlakuan"
CONVERTED = "konversi, estimasi, converted, estimated"
NOT_YET = (
    "belum, belum diuji, belum dites, menunggu, pending, not tested, not yet, not yet tested, curing, waiting, tba, "
    "tbd, tbc, to be tested, untested, awaiting, awaiting test, still curing, blm, blm diuji, belum ada, belum umur, "
    "belum cukup umur, menyusul, masih direndam, direndam, masih curing, dalam perawatan, menunggu umur, proses"
)
# A bar breaks after its largest load, and under a smaller one.
AFTER_THE_PEAK = "putus, breaking, break, fracture"
FACTOR = "faktor, factor, dikalikan, multiplied"
CALIBRATION = "kalibrasi, calibration"
# Under a signature, the number after one of these is the signer's.
STAFF_NUMBERS = "nip, nik, nidn, nim, npm, nrp"
# In a remark, void is as likely a hole in the concrete.
NOT_TO_COUNT = (
    "batal, dibatalkan, invalid, tidak valid, tidak sah, tidak dipakai, tidak dihitung, tidak diperhitungkan, "
    "jangan dipakai, diabaikan, discard, discarded, cancelled, excluded, disregard, not valid, do not use, not counted"
)
# Beside one of these, an opening is damage and no window.
DAMAGE = "retak, retakan, crack, cracks, celah, gap, joint, joints, siar"
VOID = "batal, dibatalkan, invalid, tidak valid, tidak dipakai, dibuang, void, discard, discarded, cancelled"

# Other spellings of values, as cells and titles have them.
VALUES = {
    "material": {
        "mortar": "mortar semen, cement mortar, mortar pasangan, masonry mortar, mortar pasangan bata, mortars",
        "brick": "batu bata merah, batubata, bata tanah liat, red brick, clay bricks, fired clay brick",
        "aac": "beton aerasi, autoclaved aerated concrete, aerated concrete, bata beton ringan, aac blocks",
        "block": "bata beton, concrete blocks, hollow block, conblock, cmu, concrete masonry unit, blocks",
        "concrete": "beton serat baja, steel fibre concrete, steel fiber concrete",
        "masonry": "pasangan batu bata, pasangan bata merah, pasangan bata ringan, pasangan batako, prisma bata, "
        "brick masonry, brick prism, brick prisms, brickwork, dinding bata, prisma bata merah, masonry prisms, "
        "prisma pasangan, prisma pasangan bata, prisma batako, prisma bata ringan, pasangan dinding, wallette",
        "steel": "baja tulangan beton, besi beton, tulangan beton, reinforcing bar, reinforcing steel, rebars",
    },
    "test": {
        "compression": "desak, kuat desak, uji desak, compressive strength, crushing, comp, kokoh tekan, "
        "cylinder break, cylinder breaks, crush",
        "modulus": "modulus of elasticity",
        "shear": "shear strength, geser lekat",
        "diagonal": "diagonal tension, diagonal shear, tarik diagonal, kuat geser diagonal, kuat tekan diagonal",
        "tension": "tensile strength",
        "splitting": "split tensile, splitting tensile strength, split tensile strength, indirect tensile, brazilian",
    },
    "kind": {
        "bare": "open frame, rangka kosong, rangka terbuka, rangka tanpa dinding, without infill, no infill, "
        "bare rc frame, rc bare frame, tanpa dinding pengisi, portal tanpa dinding pengisi",
        "infilled": "portal dengan dinding, dinding pengisi, dinding penuh, portal dinding, with infill, full infill, "
        "fully infilled, masonry infill, brick infill, solid infill, masonry infilled frame, infilled rc frame, "
        "portal dinding bata, portal dengan dinding bata, portal dinding pengisi, portal dengan dinding pengisi, "
        "dinding pengisi bata, dinding pengisi penuh, rangka berdinding, rangka dengan dinding, terisi, terisi penuh",
    },
}
FLEXURE = "lentur, flexure, flexural, bending, bend, rupture"
# Beside a word of flexure, in this order. Some count the loads, and some the supports too.
LOADINGS = {
    "flexure_3_point": "satu titik, 1 titik, tiga titik, 3 titik, satu beban, 1 beban, beban terpusat di tengah, "
    "one point, 1 point, single point, three point, 3 point, 3point, 3pt, 3 pt, center point, centre point, c293, 4154",
    "flexure_4_point": "dua titik, 2 titik, empat titik, 4 titik, dua beban, 2 beban, sepertiga bentang, two point, "
    "2 point, four point, 4 point, 4point, 4pt, 4 pt, third point, third points, c78, 4431",
}
# Tests that are not reduced, or not without their loading. A title that names one lends no other test to the rows.
OTHER_TESTS = f"{FLEXURE}, lekat, bond, pull, cabut"
# Beside Mutu, these make it the strength that was reached.
REACHED = "aktual, actual, hasil, measured, terukur"
# A line with one of these names an office or a place, as Laboratorium Beton does, and says nothing of the rows.
LETTERHEAD = (
    "laboratorium, laboratory, lab, universitas, university, politeknik, institut, institute, fakultas, faculty, "
    "jurusan, departemen, department, dinas, balai, pt, cv, ltd, jalan, jl, street, road, proyek, project, pekerjaan"
)
# What follows one of these in a title is an addition or a purpose: beton dengan limbah bata is concrete.
TITLE_TAILS = "dengan, untuk, with, for, menggunakan, using, containing, substitusi, limbah, terhadap"
DESCRIBING = "specimen, type specimen, bentuk, bentuk specimen, shape, specimen shape, perihal, judul, title, subject"
NOTE_STARTS = (
    "catatan, keterangan, ket, note, notes, nb, remark, remarks, nip, mengetahui, sumber, source, halaman, page"
)
CYLINDER = "cylinder, diameter, core, d"
ADDING_NOTHING = (
    "cube, cylinder, core, inti, normal, test, strength, specimen, polos, ulir, berlubang, pejal, solid, press, pres, "
    "ekspos, biasa, lokal, pcc, opc, ppc, readymix, ordinary, plain, common, fired, hollow, deformed"
)

SUMMARY = (
    "mean, jumlah, total, subtotal, sum, deviasi, deviation, stdev, stddev, std, simpangan baku, median, "
    "karakteristik, characteristic, koefisien variasi, coefficient variation, terendah, tertinggi, terkecil, terbesar, "
    "simp baku, st dev, koef variasi, koef var, coeff var, coeff variation, nilai tengah, nilai wakil, rt rt, "
    "highest, lowest, largest, smallest, c o v, purata"
)
# A name that starts with one of these labels a limit. In a remark, they are a specimen's verdict.
LIMITS = "syarat, persyaratan, requirement, required"
# A mix or a client may be called Total, too.
TOTAL = "jumlah, total, sum"
# Also the names of specimens and mixes, so they count only as a whole cell.
SHORT_SUMMARY = "max, min, minimum, minimal, sd, cv, cov, kv, jml, σ, x, n, range, count, s d, rentang"
DITTO = (
    "sda, s d a, idem, ditto, dito, dto, do, id, ibid, sama, same, sama dengan atas, sama dengan di atas, s d atas, "
    "sama dengan diatas, sama dgn atas, seperti di atas, spt di atas, same as above, as above, see above"
)
# Days in the unit of an age. A month has no fixed number of them.
AGE_UNITS = {
    1: "hari, hr, h, day, days, d",
    7: "minggu, mgg, week, weeks, wk",
    None: "bulan, bln, month, months, tahun, year, years, jam, hour, hours",
}
# Two headings with one of these make a sheet Indonesian, for the sake of advice.
INDONESIAN = (
    "kode, benda, uji, bahan, jenis, kelompok, panjang, lebar, tinggi, tebal, berat, beban, tanggal, tgl, umur, "
    "berkas, ukuran, luas, variasi"
)
# Over the headings of a table that has them down its side, and over their units.
CORNERS = "parameter, uraian, item, property, properties, data, deskripsi, description, keterangan, besaran"
UNIT_KEYS = "satuan, unit, units"
# Factors that lead from the strength to another age or shape, or that describe the mix.
HARMLESS_FACTORS = (
    "age, bentuk, shape, konversi, conversion, air, water, variasi, variation, h d, l d, h t, date, strength"
)
# A factor of one of these is the machine's, whatever else its heading says.
INSTRUMENT = f"{READING}, {CALIBRATION}, mesin, machine, alat, gauge, ring"
PAPERWORK = "date, no, sertifikat, certificate, status, oleh, by"
NOT_MEASURED = "mean, rencana, target, design, required, perkiraan, estimated, estimasi, prediksi"
NONE = "tidak, tanpa, without, none, no, solid, penuh"
# What a lab works out from a frame's record. It is no input.
FRAME_RESULTS = (
    "perpindahan, simpangan, displacement, defleksi, deflection, lendutan, leleh, yield, kekakuan, stiffness, teori, "
    "theory, predicted"
)
